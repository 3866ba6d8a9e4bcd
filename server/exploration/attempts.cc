#include "server/exploration/attempts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

namespace covey {
namespace {

constexpr double kSameTargetM = 0.75;
constexpr double kSamePlaceM = 0.4;
constexpr double kSurroundingsM = 1.5;
constexpr double kChangeM2 = 0.3;  // More than drawing the same walls again alters.
// For each setback. Meeting another robot says little about the place, so it is forgiven most often.
constexpr std::array<int, 3> kMaxAttempts = {2, 4, 12};

double FloorAround(const Point2& point, const Terrain& terrain) {
  return terrain.AreaOf(Occupancy::kFree, {point, kSurroundingsM});
}

std::set<std::string> WiderThanAnother(std::span<const Traveller> fleet) {
  double least_m = HUGE_VAL;
  for (const Traveller& robot : fleet) least_m = std::min(least_m, robot.capabilities.footprint.InnerRadius());
  std::set<std::string> names;
  for (const Traveller& robot : fleet) {
    if (robot.capabilities.footprint.InnerRadius() > least_m) names.insert(robot.name);
  }
  return names;
}

}  // namespace

Attempt MarkAttempt(const std::string& robot, Setback setback, const Point2& target, const Point2& stop,
                    const MapSnapshot& map, const Terrain& terrain) {
  return {.robot = robot,
          .setback = setback,
          .target = map.frames.Anchor(map.id, target),
          .stop = map.frames.Anchor(map.id, stop),
          .target_floor_m2 = FloorAround(target, terrain),
          .stop_floor_m2 = FloorAround(stop, terrain)};
}

AttemptHistory::AttemptHistory(std::span<const Attempt> attempts, const SubmapFrames& frames, const Terrain& terrain,
                               std::span<const Traveller> fleet) {
  const std::set<std::string> wide = WiderThanAnother(fleet);
  for (const Attempt& attempt : attempts) {
    const Point2 target = frames.Resolve(attempt.target);
    const Point2 stop = frames.Resolve(attempt.stop);
    const bool map_changed = attempt.setback == Setback::kNotReached &&
                             (std::abs(FloorAround(target, terrain) - attempt.target_floor_m2) > kChangeM2 ||
                              std::abs(FloorAround(stop, terrain) - attempt.stop_floor_m2) > kChangeM2);
    marks_.push_back(
        {attempt.robot, attempt.setback, target, stop, map_changed, !wide.contains(attempt.robot), marks_.size()});
  }
  std::ranges::sort(marks_, {}, [](const Mark& mark) { return mark.target.x(); });
}

std::span<const AttemptHistory::Mark> AttemptHistory::MarksNear(const Point2& point) const {
  const auto x_of = [](const Mark& mark) { return mark.target.x(); };
  return {std::ranges::lower_bound(marks_, point.x() - kSameTargetM, {}, x_of),
          std::ranges::upper_bound(marks_, point.x() + kSameTargetM, {}, x_of)};
}

bool AttemptHistory::Mark::Covers(const Point2& point) const {
  return (point - target).squaredNorm() < kSameTargetM * kSameTargetM;
}

bool AttemptHistory::MayTry(const std::string& robot, const Point2& target) const {
  auto left = kMaxAttempts;
  for (const Mark& mark : MarksNear(target)) {
    if (!mark.Covers(target) || (!mark.binds_others && mark.robot != robot)) continue;
    if (--left[static_cast<size_t>(mark.setback)] == 0) return false;
    if (mark.setback == Setback::kNotReached && mark.robot == robot && !mark.map_changed) return false;
  }
  return true;
}

bool AttemptHistory::LookedInVain(const Point2& target, const Point2& place) const {
  return std::ranges::any_of(MarksNear(target), [&](const Mark& mark) {
    return mark.setback == Setback::kNotSeen && mark.Covers(target) && (mark.stop - place).norm() < kSamePlaceM;
  });
}

std::optional<Setback> AttemptHistory::SetbackAt(const Point2& target) const {
  const Mark* latest = nullptr;
  for (const Mark& mark : MarksNear(target)) {
    if (mark.Covers(target) && (latest == nullptr || mark.order > latest->order)) latest = &mark;
  }
  return latest != nullptr ? std::optional(latest->setback) : std::nullopt;
}

}  // namespace covey
