#include "agent/localization/wanderer.h"

#include <algorithm>

namespace covey {
namespace {

constexpr uint64_t kFirstOwnGoal = uint64_t{1} << 62;  // Far beyond any that a server gives.
constexpr double kTrailEveryM = 0.5;
constexpr double kLegM = 3;
constexpr double kNearlyThereM = 0.6;
constexpr double kLongestLegS = 15;
constexpr double kRoomToSpareM = 0.15;
constexpr double kFarEnoughM = 6;

}  // namespace

std::optional<Goal> Wanderer::Next(const Glimpse& glimpse, const Pose2& local_from_body, double time_s,
                                   uint64_t ended) {
  const Point2& position = local_from_body.position();
  if (const double moved_m = (position - last_position_.value_or(position)).norm();
      !last_position_ || moved_m > kTrailEveryM) {
    left_m_ -= moved_m;
    last_position_ = visited_.emplace_back(position);
  }
  if (left_m_ <= 0) return std::nullopt;
  if (goal_ && goal_->id != ended && time_s - given_s_ < kLongestLegS &&
      (goal_->position - position).norm() > kNearlyThereM) {
    return goal_;
  }
  if (goal_) {
    visited_.push_back(goal_->position);
    left_m_ -= kTrailEveryM;  // So that a robot which is shut in gives up too.
  }
  goal_.reset();
  if (const std::optional<Point2> place = Choose(glimpse, local_from_body)) {
    goal_ = {.id = kFirstOwnGoal + visited_.size(), .position = *place, .route = {position, *place}, .is_errand = true};
    given_s_ = time_s;
  }
  return goal_;
}

// Long sight lines lead out through doors and along corridors.
std::optional<Point2> Wanderer::Choose(const Glimpse& glimpse, const Pose2& local_from_body) const {
  std::optional<Point2> best;
  double best_score = -HUGE_VAL;
  for (const SightLine& line : glimpse.lines) {
    const double range_m = (line.to - line.from).norm();
    const double leg_m = std::min(kLegM, range_m - radius_m_ - 2 * kRoomToSpareM);
    const Point2 in_body = line.from + (line.to - line.from) * (leg_m / range_m);
    if (leg_m <= 0 || in_body.norm() < 1.5 * kNearlyThereM) continue;
    double room_m = HUGE_VAL;
    double way_m = radius_m_;
    for (const SurfacePoint& point : glimpse.points) {
      const Point2 obstacle = point.position.cast<double>();
      room_m = std::min(room_m, (obstacle - in_body).norm());
      way_m = std::min(way_m, (obstacle - NearestOnSegment(obstacle, line.from, in_body)).norm());
    }
    if (room_m < radius_m_ + kRoomToSpareM) continue;
    const Point2 place = local_from_body * in_body;
    double new_m = kLegM;
    for (const Point2& old : visited_) new_m = std::min(new_m, (old - place).norm());
    const double score =
        2 * new_m + std::min(range_m, kFarEnoughM) / 2 + way_m / radius_m_ - std::abs(Bearing(in_body)) / 2;
    if (score <= best_score) continue;
    best_score = score;
    best = place;
  }
  return best;
}

}  // namespace covey
