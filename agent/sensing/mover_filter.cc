#include "agent/sensing/mover_filter.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "agent/sensing/scan_geometry.h"

namespace covey {
namespace {

constexpr double kLookBackS = 0.35;
constexpr size_t kMostViews = 32;
constexpr double kFastestWalkMps = 2;
constexpr double kBodyBreakM = 0.15;
constexpr double kBreakInBeams = 2.5;
constexpr double kWidestGroupM = 1.3;
constexpr double kSeenThroughM = 0.05;
constexpr double kLeastShareSeenThrough = 0.2;
constexpr double kClearShareSeenThrough = 0.7;
constexpr double kNarrowestWalkerM = 0.25;
constexpr double kLongestPauseS = 10;

}  // namespace

std::vector<Scan> MoverFilter::WithoutMovers(const SensorFrame& frame) {
  while (!views_.empty() && (views_.size() > kMostViews || !(frame.time_s - views_.front().time_s < kLookBackS))) {
    views_.pop_front();
  }
  std::vector<Scan> scans = frame.scans;
  for (Scan& scan : scans) {
    View view = ViewOf(scan, frame);
    for (Body& body : view.bodies) {
      if (!HasMoved(body, view)) continue;
      for (const size_t beam : body.beams) scan.ranges_m[beam] = std::numeric_limits<float>::quiet_NaN();
    }
    views_.push_back(std::move(view));
  }
  return scans;
}

MoverFilter::View MoverFilter::ViewOf(const Scan& scan, const SensorFrame& frame) {
  View view{scan, (frame.odom_from_body * scan.body_from_sensor).Inverse(), {}, frame.time_s};
  Body run;
  const auto close_run = [&] {
    if (!run.points.empty() && (run.points.back() - run.points.front()).norm() < kWidestGroupM) {
      for (const Point2& point : run.points) run.centre += point / static_cast<double>(run.points.size());
      if ((run.centre - run.points.front()).norm() < kWidestGroupM) view.bodies.push_back(run);
    }
    run = {};
  };
  for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!scan.IsReturn(beam)) continue;
    const Point2 point = frame.odom_from_body * scan.PointInBody(beam);
    const double break_m = std::max(kBodyBreakM, kBreakInBeams * scan.ranges_m[beam] * std::abs(scan.angle_increment));
    if (!run.points.empty() && (point - run.points.back()).norm() > break_m) close_run();
    run.beams.push_back(beam);
    run.points.push_back(point);
  }
  close_run();
  return view;
}

double MoverFilter::ShareSeenThrough(const View& view, const Body& body) {
  const auto count = std::ranges::count_if(body.points, [&](const Point2& point) {
    return SeesPast(view.scan, view.sensor_from_odom * point, kSeenThroughM);
  });
  return static_cast<double>(count) / static_cast<double>(body.points.size());
}

bool MoverFilter::HasMoved(Body& body, const View& now) const {
  double share = 0;
  for (const View& before : views_) {
    if (before.time_s >= now.time_s) break;
    share = std::max(share, ShareSeenThrough(before, body));
    for (const Body& old : before.bodies) {
      const double apart_m = (old.centre - body.centre).norm();
      if (apart_m > kBodyBreakM + kFastestWalkMps * (now.time_s - before.time_s)) continue;
      share = std::max(share, ShareSeenThrough(now, old));
      if (apart_m < kBodyBreakM) body.walked_s = std::max(body.walked_s, old.walked_s);
    }
  }
  const bool is_broad = (body.points.back() - body.points.front()).norm() > kNarrowestWalkerM;
  if (is_broad && share > kClearShareSeenThrough) body.walked_s = now.time_s;
  return share >= kLeastShareSeenThrough || (body.walked_s && now.time_s - *body.walked_s < kLongestPauseS);
}

}  // namespace covey
