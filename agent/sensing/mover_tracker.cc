#include "agent/sensing/mover_tracker.h"

#include <algorithm>
#include <iterator>

#include "agent/sensing/scan_geometry.h"

namespace covey {
namespace {

constexpr double kSurfaceBreakM = 0.12;
constexpr double kWidestM = 0.8;
constexpr double kLeastRadiusM = 0.15;
constexpr double kDoubtM = 0.15;

constexpr double kViewPeriodS = 0.45;
constexpr size_t kViews = 3;
constexpr double kClearlyFreeM = 0.05;  // Well above the noise of a range and of the robot's pose.
constexpr size_t kLeastIntruders = 2;

constexpr double kSameBodyM = 0.3;
constexpr double kVelocityLagS = 0.3;
constexpr double kLostS = 0.45;
constexpr double kStandingS = 30;

// Runs of neighbouring returns, in the local frame.
std::vector<std::vector<Point2>> SurfacesOf(const Scan& scan, const Pose2& local_from_body, double range_m) {
  std::vector<std::vector<Point2>> surfaces;
  const auto joins = [](const Point2& a, const Point2& b) { return (a - b).norm() < kSurfaceBreakM; };
  for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!scan.IsReturn(beam) || scan.ranges_m[beam] > range_m) continue;
    const Point2 point = local_from_body * scan.PointInBody(beam);
    if (surfaces.empty() || !joins(surfaces.back().back(), point)) surfaces.emplace_back();
    surfaces.back().push_back(point);
  }
  if (surfaces.size() > 1 && joins(surfaces.back().back(), surfaces.front().front())) {
    std::ranges::copy(surfaces.front(), std::back_inserter(surfaces.back()));
    surfaces.erase(surfaces.begin());
  }
  return surfaces;
}

double WidthOf(std::span<const Point2> surface) { return (surface.back() - surface.front()).norm(); }

// A lidar sees the near side, whose mean lies about three quarters of a radius from the centre.
NearbyRobot BodyBehind(std::span<const Point2> surface, const Point2& sensor) {
  Point2 mean = Point2::Zero();
  for (const Point2& point : surface) mean += point / static_cast<double>(surface.size());
  const double radius_m = std::max(kLeastRadiusM, WidthOf(surface) / 2);
  return {
      .position = mean + (mean - sensor).normalized() * radius_m * kPi / 4, .radius_m = radius_m, .doubt_m = kDoubtM};
}

bool IsCompact(std::span<const Point2> surface) {
  return std::ranges::all_of(surface, [&](const Point2& point) { return (point - surface.front()).norm() < kWidestM; });
}

}  // namespace

void MoverTracker::Update(const SensorFrame& frame, const Pose2& local_from_body) {
  for (const Scan& scan : frame.scans) {
    const Point2 sensor = local_from_body * scan.body_from_sensor.position();
    for (const std::vector<Point2>& surface : SurfacesOf(scan, local_from_body, range_m_))
      Follow(surface, sensor, frame.time_s);
  }
  std::erase_if(tracks_, [&](const Track& track) {
    return frame.time_s - track.seen_s > kLostS || frame.time_s - track.moved_s > kStandingS;
  });

  if (!views_.empty() && frame.time_s - views_.back().time_s < kViewPeriodS) return;
  for (const Scan& scan : frame.scans) {
    views_.push_back({scan, (local_from_body * scan.body_from_sensor).Inverse(), frame.time_s});
  }
  while (!frame.scans.empty() && views_.size() > kViews * frame.scans.size()) views_.pop_front();
}

std::vector<NearbyRobot> MoverTracker::Join(std::span<const NearbyRobot> known) const {
  std::vector<NearbyRobot> robots(known.begin(), known.end());
  for (const Track& track : tracks_) {
    const auto is_it = [&](const NearbyRobot& robot) { return robot.MayCover(track.body.position); };
    if (std::ranges::none_of(known, is_it)) robots.push_back(track.body);
  }
  return robots;
}

// The space to each side must have been free too, or the edge of a wall or a thin leg between two beams would count.
bool MoverTracker::WasFree(const Point2& point) const {
  return std::ranges::any_of(views_, [&](const View& view) {
    const Point2 seen = view.sensor_from_local * point;
    if (!SeesPast(view.scan, seen, kClearlyFreeM)) return false;
    const Point2 aside = Perpendicular(seen.normalized()) * kClearlyFreeM;
    return SeesPast(view.scan, seen + aside, 0) && SeesPast(view.scan, seen - aside, 0);
  });
}

void MoverTracker::Follow(std::span<const Point2> surface, const Point2& sensor, double time_s) {
  // Every few centimetres is enough.
  std::vector<Point2> intruders;
  const Point2* tested = nullptr;
  for (const Point2& point : surface) {
    if (tested != nullptr && (point - *tested).norm() < kClearlyFreeM) continue;
    tested = &point;
    if (WasFree(point)) intruders.push_back(point);
  }
  const bool has_moved = intruders.size() >= kLeastIntruders && WidthOf(intruders) < kWidestM;
  // A body beside a wall makes one surface with it.
  if (!IsCompact(surface)) surface = intruders;
  if (surface.size() < kLeastIntruders || !IsCompact(surface)) return;

  NearbyRobot body = BodyBehind(surface, sensor);
  const auto miss_m = [&](const Track& track) {
    return (track.body.position + track.body.velocity * (time_s - track.seen_s) - body.position).norm();
  };
  const auto track = std::ranges::min_element(tracks_, {}, miss_m);
  if (track == tracks_.end() || miss_m(*track) > kSameBodyM) {
    if (has_moved) tracks_.push_back({.body = body, .seen_s = time_s, .moved_s = time_s});
    return;
  }
  const double elapsed_s = time_s - track->seen_s;
  if (elapsed_s <= 0) return;
  body.velocity =
      (track->body.velocity * kVelocityLagS + body.position - track->body.position) / (kVelocityLagS + elapsed_s);
  *track = {.body = body, .seen_s = time_s, .moved_s = has_moved ? time_s : track->moved_s};
}

}  // namespace covey
