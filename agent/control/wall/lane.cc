#include "agent/control/wall/lane.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "shared/geometry/polygon.h"

namespace covey {
namespace {

constexpr double kOnLaneM = 0.002;
constexpr double kLongestCorrectionM = 0.2;
constexpr int kMostCorrections = 16;
constexpr double kNarrowM = 0.1;  // To spare on either side.
constexpr size_t kStepsInBend = 6;

struct Foot {
  Point2 point;
  size_t segment = 0;
};

// The nearest point of `contour`, from segment `first` on.
Foot FootOn(std::span<const Point2> contour, size_t first, const Point2& place) {
  Foot foot{contour[first], first};
  for (size_t segment = first; segment + 1 < contour.size(); ++segment) {
    const Point2 point = NearestOnSegment(place, contour[segment], contour[segment + 1]);
    // Round an island the contour passes the same place again, and the first time counts.
    if ((point - place).norm() < (foot.point - place).norm() - 1e-9) foot = {point, segment};
  }
  return foot;
}

// Finds the lane near one place after another, and never goes back along the wall.
class LaneTracer {
 public:
  LaneTracer(std::span<const Point2> contour, std::span<const Point2> points, const LaneShape& shape)
      : contour_(contour), offset_m_(shape.offset_m), foot_{contour.front()} {
    for (const Point2& point : points) {
      if (point.norm() > shape.length_m + shape.offset_m) continue;
      if ((FootOn(contour, 0, point).point - point).norm() > shape.room_m) facing_.push_back(point);
    }
  }

  // Newton's method, on the distance to the wall less what it should be.
  Pose2 Settle(Point2 place) {
    const size_t first = foot_.segment;
    Point2 outward = Point2::UnitY();
    for (int round = 0; round < kMostCorrections; ++round) {
      foot_ = FootOn(contour_, first, place);
      outward = (place - foot_.point).normalized();
      double wanted_m = offset_m_;
      if (const Point2* other = NearestFacing(place)) {
        wanted_m = (place - *other).norm();
        outward -= (place - *other).normalized();
      }
      const double error_m = (place - foot_.point).norm() - wanted_m;
      if (std::abs(error_m) < kOnLaneM || outward.isZero()) break;
      place -= outward.normalized() * std::clamp(error_m / outward.norm(), -kLongestCorrectionM, kLongestCorrectionM);
    }
    return {place, Bearing(-Perpendicular(outward))};
  }

  // Of the last place settled.
  const Point2& wall() const { return foot_.point; }

 private:
  // Null if none is within the offset.
  const Point2* NearestFacing(const Point2& place) const {
    const Point2* nearest = nullptr;
    double least_m2 = offset_m_ * offset_m_;
    for (const Point2& point : facing_) {
      if ((point - place).squaredNorm() >= least_m2) continue;
      least_m2 = (point - place).squaredNorm();
      nearest = &point;
    }
    return nearest;
  }

  std::span<const Point2> contour_;
  double offset_m_;
  Foot foot_;
  std::vector<Point2> facing_;
};

size_t StepAt(const Lane& lane, double along_m) {
  return std::clamp<size_t>(std::lround(along_m / Lane::kStepM), 1, lane.poses.size() - 1);
}

}  // namespace

double Lane::HeadingOver(double length_m) const {
  Point2 sum = Point2::Zero();
  for (size_t step = 0; step <= StepAt(*this, length_m); ++step) sum += poses[step].heading();
  return Bearing(sum);
}

double Lane::HeadingAt(double along_m) const { return poses[StepAt(*this, along_m)].yaw(); }

double Lane::SpeedLimit(double turn_rate_rps, double braking_mps2) const {
  double limit_mps = std::numeric_limits<double>::infinity();
  for (size_t step = 0; step + kStepsInBend < poses.size(); ++step) {
    const double bend_mps =
        turn_rate_rps * kStepsInBend * kStepM / AngleBetween(poses[step], poses[step + kStepsInBend]);
    limit_mps = std::min(limit_mps, std::sqrt(bend_mps * bend_mps + 2 * braking_mps2 * kStepM * step));
  }
  return limit_mps;
}

Lane TraceLane(std::span<const Point2> contour, std::span<const Point2> points, const LaneShape& shape) {
  LaneTracer tracer(contour, points, shape);
  Lane lane{
      .poses = {tracer.Settle(Point2::Zero())}, .wall = tracer.wall(), .contour = {contour.begin(), contour.end()}};
  const double narrow_m = std::min(shape.room_m + kNarrowM, shape.offset_m - 2 * kOnLaneM);
  do {
    lane.poses.push_back(tracer.Settle(lane.poses.back() * Point2(Lane::kStepM, 0)));
    lane.is_narrow |= (lane.poses.back().position() - tracer.wall()).norm() < narrow_m;
  } while (Lane::kStepM * lane.poses.size() < shape.length_m);
  return lane;
}

}  // namespace covey
