#include "agent/navigation/scout.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "agent/control/clearance.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kWellInViewRad = 0.8;
constexpr double kBesideRouteM = 0.8;
constexpr double kRouteInQuestionM = 2;
constexpr double kSameSpotM = 0.3;
constexpr double kSamePlaceM = 2;
constexpr ptrdiff_t kMostLooksInOnePlace = 4;

class Scout final : public Pilot {
 public:
  Scout(std::function<std::unique_ptr<Pilot>(const Situation&)> make_pilot, const ObstacleMap& map,
        RobotProfile profile)
      : make_pilot_(std::move(make_pilot)), map_(map), profile_(std::move(profile)) {}

  Steering Steer(const Goal& goal, const Situation& situation) override {
    if (!pilot_) pilot_ = make_pilot_(situation);
    if (vantage_) return StepBack(situation);
    const Steering steering = Drive(goal, situation);
    const bool is_stuck = steering.state == GoalState::kFailed || steering.forget != Forget::kNothing;
    // The server settles who gives way, and should not be kept waiting for more than one look.
    if (!is_stuck || (steering.failure == GoalFailure::kBlockedByRobot && !looked_at_.empty())) return steering;
    ChooseVantage(goal, situation, steering.failure);
    if (!vantage_) return steering;
    pilot_.reset();
    return {};
  }

 private:
  // A robot that slides towards floor that it has yet to face would be too near to see it by the time that it did.
  Steering Drive(const Goal& goal, Situation situation) {
    situation.where_to_look = [&](std::span<const Point2> path) { return look_at_ = map_.WhereToLook(path); };
    Steering steering = pilot_->Steer(goal, situation);
    if (!look_at_ || profile_.drive.type != DriveType::kOmnidirectional) return steering;
    const Pose2& pose = situation.motion.at_reply.local_from_body;
    const Point2 ahead = pose.Inverse() * *look_at_;
    Twist2& velocity = steering.velocity;
    if (std::abs(Bearing(ahead)) < kWellInViewRad || ahead.dot(Point2(velocity.vx, velocity.vy)) <= 0) return steering;
    const Clearance clearance(profile_.footprint, situation.hazards, pose.position(), profile_.footprint.OuterRadius());
    if (clearance.GapToTurnAt(pose.position()) < 2 * situation.margin_m) return steering;
    velocity = {.wz = TurnRateFor(Bearing(ahead), profile_.drive)};
    return steering;
  }

  // The unseen floor that is most in the way, of what has not been looked at before.
  std::optional<Point2> ChooseSpot(const Goal& goal, const Situation& situation, GoalFailure failure) const {
    const Point2& position = situation.motion.now.local_from_body.position();
    std::vector<Point2> route = goal.route.size() < 2 ? std::vector{position, goal.position} : goal.route;
    if (failure == GoalFailure::kGoalInObstacle) route = {goal.position, goal.position};
    const double from_m = ProgressAlong(route, position, 0, LengthOf(route));
    std::optional<Point2> spot;
    double least_m = kBesideRouteM;
    for (const Point2& point : map_.unseen_edge()) {
      const double along_m = ProgressAlong(route, point, from_m, from_m + kRouteInQuestionM);
      const double off_m = (PointAlong(route, along_m) - point).norm();
      if (off_m >= least_m || LooksWithin(kSameSpotM, point) > 0) continue;
      const auto stands_on_it = [&](const NearbyRobot& robot) { return robot.MayCover(point); };
      if (std::ranges::any_of(situation.surroundings.robots, stands_on_it)) continue;
      least_m = off_m;
      spot = point;
    }
    return spot;
  }

  void ChooseVantage(const Goal& goal, const Situation& situation, GoalFailure failure) {
    const std::optional<Point2> spot = ChooseSpot(goal, situation, failure);
    if (!spot || LooksWithin(kSamePlaceM, *spot) >= kMostLooksInOnePlace) return;
    looked_at_.push_back(*spot);
    std::vector<Point2> way = map_.WayToSee(*spot);
    if (way.empty()) return;
    vantage_ = Goal{.position = way.back(), .yaw = Bearing(*spot - way.back())};
    vantage_->route = std::move(way);
  }

  // Whether it gets there or not, the goal is then tried afresh.
  Steering StepBack(Situation situation) {
    situation.where_to_look = nullptr;
    if (profile_.drive.type == DriveType::kOmnidirectional) {
      situation.where_to_look = [&](std::span<const Point2>) { return looked_at_.back(); };
    }
    const Steering steering = pilot_->Steer(*vantage_, situation);
    if (steering.state == GoalState::kDriving && steering.forget == Forget::kNothing) return steering;
    vantage_.reset();
    look_at_.reset();
    pilot_.reset();
    return {};
  }

  ptrdiff_t LooksWithin(double radius_m, const Point2& place) const {
    return std::ranges::count_if(looked_at_, [&](const Point2& spot) { return (spot - place).norm() < radius_m; });
  }

  std::function<std::unique_ptr<Pilot>(const Situation&)> make_pilot_;
  const ObstacleMap& map_;
  RobotProfile profile_;
  std::unique_ptr<Pilot> pilot_;
  std::optional<Goal> vantage_;  // While it steps back.
  std::optional<Point2> look_at_;
  std::vector<Point2> looked_at_;  // From a vantage.
};

}  // namespace

std::unique_ptr<Pilot> MakeScout(std::function<std::unique_ptr<Pilot>(const Situation&)> make_pilot,
                                 const ObstacleMap& map, const RobotProfile& profile) {
  return std::make_unique<Scout>(std::move(make_pilot), map, profile);
}

}  // namespace covey
