#include "server/routing/setbacks.h"

#include <algorithm>

#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kAheadM = 0.45;      // From the robot's front to whatever stopped it, if the map does not say.
constexpr double kLookAheadM = 2;     // How far along the route the map may say.
constexpr double kSameSetbackM = 1;   // Beyond the size of a mark.
constexpr double kLeastMarkM = 0.35;  // In radius.
constexpr double kPersonRadiusM = 0.35;
constexpr int kTriesToShut = 3;
constexpr int kCrowdedTriesToShut = 4;
constexpr int kTriesAtAPlace = 8;
constexpr int kTriesInAll = 24;
constexpr double kDearForS = 10;
constexpr double kShutForS = 60;
constexpr double kCrowdedPatienceS = 120;
constexpr double kCrowdLingersS = 30;

// The narrowest place just ahead, if the robot could touch its side; or else just beyond the robot's front.
Point2 PlaceOfSetback(const Traveller& robot, const OccupancyGrid& map) {
  const GridLayout& layout = map.layout();
  Point2 place = PointAlong(robot.route, robot.radius_m() + kAheadM);
  double least_m = robot.radius_m();
  for (int step = 0; step * layout.resolution_m < kLookAheadM; ++step) {
    const Point2 ahead = PointAlong(robot.route, robot.radius_m() + step * layout.resolution_m);
    ForEachCell(layout, {ahead, least_m}, [&](Cell cell) {
      const double room_m = (layout.CentreOf(cell) - ahead).norm();
      if (map[cell] != Occupancy::kOccupied || room_m >= least_m) return;
      least_m = room_m;
      place = ahead;
    });
  }
  return place;
}

}  // namespace

const char* WordsFor(GoalFailure failure) {
  switch (failure) {
    case GoalFailure::kGoalInObstacle:
      return "the goal is in a wall or another obstacle";
    case GoalFailure::kNoPath:
      return "the goal is cut off: no path to it is wide enough";
    case GoalFailure::kBlockedByRobot:
      return "a robot or a person is in the way";
    case GoalFailure::kSensorSilent:
      return "a sensor has fallen silent";
    case GoalFailure::kNoProgress:
    case GoalFailure::kNone:
      break;
  }
  return "the robot makes no progress";
}

void Setbacks::Note(GoalFailure failure, const Traveller& robot, const MapSnapshot& map, double now_s) {
  const bool crowded = failure == GoalFailure::kBlockedByRobot;
  Point2 place = PlaceOfSetback(robot, map.grid);
  if (crowded) place = PointAlong(robot.route, robot.radius_m() + kAheadM + kPersonRadiusM);
  if (failure == GoalFailure::kGoalInObstacle) place = robot.route.back();
  const double inner_m = robot.capabilities.footprint.InnerRadius();
  radius_m_ = crowded ? robot.radius_m() + kPersonRadiusM : std::max(kLeastMarkM, 2 * inner_m);
  if (tries_ == 0 || (map.frames.Resolve(place_) - place).norm() > radius_m_ + kSameSetbackM) {
    tries_ = lasting_tries_ = 0;
    first_s_ = now_s;
  }
  ++tries_;
  if (!crowded && failure != GoalFailure::kSensorSilent) {
    ++lasting_total_;
    small_things_stay_ |= ++lasting_tries_ >= kTriesToShut - 1;
  }
  latest_ = failure;
  latest_s_ = now_s;
  place_ = map.frames.Anchor(map.id, place);
}

void Setbacks::Mark(double now_s) {
  std::erase_if(spots_, [&](const Spot& spot) { return spot.until_s.value_or(now_s) < now_s; });
  if (latest_ == GoalFailure::kBlockedByRobot) {
    const bool shut = tries_ >= kCrowdedTriesToShut;
    spots_.push_back({place_, radius_m_, shut, now_s + (shut ? kShutForS : kDearForS)});
  } else if (latest_ == GoalFailure::kNoPath || latest_ == GoalFailure::kNoProgress) {
    spots_.push_back({place_, radius_m_, lasting_tries_ >= kTriesToShut});
  }
}

void Setbacks::Inform(Journey& journey, const SubmapFrames& frames, double now_s, bool strictly) const {
  journey.doubts_small_things = !small_things_stay_ || WasCrowded(now_s);
  journey.hindrances.clear();
  for (const Spot& spot : spots_) {
    if (spot.until_s.value_or(now_s) < now_s) continue;
    const Disc place{frames.Resolve(spot.centre), spot.radius_m};
    const bool holds_goal = (journey.goal - place.centre).norm() < place.radius_m;
    journey.hindrances.push_back({place, spot.shut && !holds_goal && (strictly || !spot.until_s)});
  }
}

bool Setbacks::IsHopeless(double now_s) const {
  if (latest_ == GoalFailure::kGoalInObstacle && lasting_tries_ >= kTriesToShut) return true;
  return lasting_tries_ >= kTriesAtAPlace || lasting_total_ >= kTriesInAll || now_s - first_s_ > kCrowdedPatienceS;
}

bool Setbacks::WasCrowded(double now_s) const {
  return latest_ == GoalFailure::kBlockedByRobot && now_s - latest_s_ < kCrowdLingersS;
}

}  // namespace covey
