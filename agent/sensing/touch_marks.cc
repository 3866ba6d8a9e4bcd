#include "agent/sensing/touch_marks.h"

#include <algorithm>
#include <iterator>

namespace covey {
namespace {

constexpr double kMarkLifeS = 300;
constexpr size_t kMostMarks = 64;
constexpr double kMarkSpacingM = 0.05;
constexpr int kMarkPointsEachSide = 4;

}  // namespace

void TouchMarks::Update(const SensorFrame& frame, const Pose2& local_from_body, const Footprint& footprint) {
  std::erase_if(marks_, [&](const Mark& mark) { return frame.time_s - mark.time_s > kMarkLifeS; });
  for (const Point2& touch : TouchesOf(frame)) {
    const Point2 position = local_from_body * touch;
    const auto is_it = [&](const Mark& mark) { return (mark.position - position).norm() < kMarkSpacingM; };
    if (std::ranges::any_of(marks_, is_it)) continue;
    if (marks_.size() == kMostMarks) marks_.erase(marks_.begin());
    marks_.push_back({position, local_from_body.Rotate(OutwardAt(touch, footprint)), frame.time_s});
  }
}

std::vector<Point2> TouchMarks::Points() const {
  std::vector<Point2> points;
  for (const Mark& mark : marks_) {
    for (int i = -kMarkPointsEachSide; i <= kMarkPointsEachSide; ++i) {
      points.emplace_back(mark.position + Perpendicular(mark.outward) * i * kMarkSpacingM);
    }
  }
  return points;
}

std::vector<Point2> TouchesOf(const SensorFrame& frame) {
  std::vector<Point2> touches = frame.bumps;
  std::ranges::copy(frame.cliffs, std::back_inserter(touches));
  return touches;
}

Point2 OutwardAt(const Point2& point, const Footprint& footprint) {
  constexpr double kStepM = 0.02;
  const auto rise_m = [&](const Point2& step) {
    return footprint.DistanceTo(point + step) - footprint.DistanceTo(point - step);
  };
  return Point2(rise_m({kStepM, 0}), rise_m({0, kStepM})).normalized();
}

}  // namespace covey
