#include "agent/car/car_pilot.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <utility>

#include "agent/car/crowd_search.h"
#include "agent/car/encounters.h"
#include "agent/car/known_floor.h"
#include "agent/car/path_follower.h"
#include "agent/car/route_search.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kReviewPeriodS = 0.45;
constexpr double kRetryPeriodS = 0.95;
constexpr double kReplanAtHorizons = 0.75;
constexpr double kLongAgoS = -std::numeric_limits<double>::infinity();
constexpr double kNewGroundLengths = 1.5;
constexpr size_t kLandmarksKept = 64;
constexpr double kNoProgressFactor = 9;  // Turning round in many moves is slow, and gets a car nowhere.

constexpr double kByTheRouteLengths = 1.3;
constexpr double kPlentyLeftLengths = 2;
constexpr double kRoomToTurnLengths = 1.7;
constexpr double kMoverNearLengths = 2;
constexpr double kPatienceS = 5;  // With a mover, before the car reverses where it cannot see.
constexpr double kCrowdReviewPeriodS = 0.05;
constexpr double kCrowdShareOfSpeed = 0.9;
constexpr double kLargestPersonM = 0.5;  // In radius.
constexpr double kSurelyRollsMps = 0.03;
constexpr double kLongestPushS = 0.75;

constexpr size_t kMovesWorthASecondLook = 4;
constexpr int kMostBackUps = 8;
constexpr int kMostFailedSearches = 3;

CarPath StraightBack(const Pose2& pose, double metres) {
  constexpr int kLegs = 4;
  Stretch stretch{.in_reverse = true};
  for (int i = 0; i <= kLegs; ++i) stretch.poses.push_back(pose * Pose2(-metres * i / kLegs, 0, 0));
  return {stretch};
}

class CarPilot final : public Pilot {
 public:
  CarPilot(const CarOptions& options, const GoalTolerance& tolerance, const RecoveryOptions& recovery,
           const RobotProfile& profile, std::unique_ptr<LocalPlanner> local_planner)
      : options_(options),
        tolerance_{std::max(tolerance.position_m, options.goal_tolerance_m), tolerance.yaw_rad},
        recovery_(recovery),
        car_(profile),
        drive_(profile.drive),
        follower_(profile, std::move(local_planner)) {}

  Steering Steer(const Goal& goal, const Situation& situation) override {
    steering_ = {};
    Watch(situation);
    if (HasArrived(goal, situation.motion)) return {.state = GoalState::kReached};
    if (IsPushing(situation)) {
      Fail(GoalFailure::kNoProgress, situation);
      return steering_;
    }
    if (crowd_search_) {
      if (crowd_search_->Continue()) ConcludeAmongPeople(goal, situation);
    } else if (!search_ && situation.time_s >= review_s_) {
      Review(goal, situation);
    }
    if (search_ && search_->Continue()) {
      Conclude(situation);
      search_.reset();
      takes_second_look_ = false;
      review_s_ = situation.time_s + (follower_.path().empty() ? kRetryPeriodS : kReviewPeriodS);
    }
    if (!follower_.path().empty() && !takes_second_look_) {
      const size_t moves = follower_.path().size();
      steering_.velocity = HasCompany(situation) ? SteerAmongPeople(situation) : follower_.Steer(situation);
      // Each move of a turn shows more floor, and with it perhaps a turn of fewer moves.
      const size_t left = follower_.path().size();
      takes_second_look_ = left < moves && left >= kMovesWorthASecondLook;
      if (left == 0 || takes_second_look_) review_s_ = kLongAgoS;
      if (situation.time_s - moved_s_ > recovery_.wait_s + (IsCrowded(situation) ? kPatienceS : 0)) Unstick(situation);
    }
    if (situation.time_s - progressed_s_ > kNoProgressFactor * recovery_.no_progress_s)
      Fail(GoalFailure::kNoProgress, situation);
    return steering_;
  }

 private:
  static bool HasCompany(const Situation& situation) {
    return situation.people != nullptr && situation.people->AreAbout();
  }

  Twist2 SteerAmongPeople(const Situation& situation) {
    const Twist2 command = follower_.Trace(situation.motion.at_reply, drive_);
    if (follower_.path().empty() || command.vx == 0) return command;
    const std::optional<double> room_m = RoomBefore(situation.people->seen(), follower_.path().front(), car_);
    if (!room_m) return command;
    if (*room_m < car_.cell_m()) moved_s_ = situation.time_s;
    const double share = std::min(1.0, std::max(kSteerOnlyMps, SpeedToStopIn(*room_m, drive_)) / std::abs(command.vx));
    return {.vx = command.vx * share, .wz = command.wz * share};
  }

  // Keeps the times at which the car last moved, reached new ground, and had company.
  void Watch(const Situation& situation) {
    const BodyState& state = situation.motion.now;
    const Point2& position = state.local_from_body.position();
    const bool steers = std::abs(state.steering_angle - steered_to_) > 0.2;
    if (steers || (position - moved_to_).norm() > car_.cell_m() / 2 || follower_.path().empty() || search_) {
      moved_s_ = situation.time_s;
      moved_to_ = position;
      steered_to_ = state.steering_angle;
    }
    const auto is_near = [&](const Point2& place) {
      return (place - position).norm() < kNewGroundLengths * car_.length_m();
    };
    if (std::ranges::none_of(landmarks_, is_near)) {
      landmarks_.push_back(position);
      if (landmarks_.size() > kLandmarksKept) landmarks_.pop_front();
      progressed_s_ = situation.time_s;
      stalls_ = back_ups_ = 0;
    }
    for (const NearbyRobot& mover : situation.surroundings.robots) {
      if ((mover.position - position).norm() >= mover.radius_m + kMoverNearLengths * car_.length_m()) continue;
      crowded_s_ = situation.time_s;
      if (mover.radius_m <= kLargestPersonM) met_person_s_ = situation.time_s;
    }
    if (situation.people != nullptr && !situation.people->suspected().empty()) met_person_s_ = situation.time_s;
    backed_m_ = std::max(0.0, backed_m_ - state.velocity.vx * situation.motion.period_s);
    if (!Stands(state)) driven_s_ = situation.time_s;
    driven_s_ = driven_s_.value_or(situation.time_s);
    const bool is_held = Stands(state) && std::abs(situation.motion.at_reply.velocity.vx) > kSurelyRollsMps;
    held_since_s_ = is_held ? held_since_s_.value_or(situation.time_s) : std::optional<double>();
  }

  // Wheels that are driven and do not turn have met something that the lidar cannot see.
  bool IsPushing(const Situation& situation) const {
    return held_since_s_ && situation.time_s - *held_since_s_ > kLongestPushS;
  }

  bool IsCrowded(const Situation& situation) const { return situation.time_s - crowded_s_ < 2 * kPatienceS; }
  // Where there are people, one may have walked up behind the car or beside it.
  bool IsAmongPeople(const Situation& situation) const { return situation.time_s - met_person_s_ < 2 * kPatienceS; }
  bool ShouldWait(const Situation& situation) const {
    return IsAmongPeople(situation) || (IsCrowded(situation) && situation.time_s - *driven_s_ < kPatienceS);
  }

  bool HasArrived(const Goal& goal, const Motion& motion) const {
    if (!follower_.path().empty() || !Stands(motion.now)) return false;
    if (!goal.is_errand && purpose_ == Purpose::kToTheGoal) return true;
    return CarTarget{goal.position, goal.yaw, tolerance_.position_m, tolerance_.yaw_rad}.IsMetAt(
        motion.now.local_from_body, car_);
  }

  // Begins a search, unless the path in hand is one to see through.
  void Review(const Goal& goal, const Situation& situation) {
    const bool has_just_ended = follower_.path().empty() && purpose_ != Purpose::kOnTheWay;
    if ((has_just_ended || takes_second_look_) && !Stands(situation.motion.now)) return;
    review_s_ = situation.time_s + kReviewPeriodS;
    const Point2 centre = situation.motion.now.local_from_body * car_.centre;
    const std::vector<Point2> route = RouteTo(goal, situation);
    // Along one route the car looks only a little ahead, so as not to cut one that doubles back.
    const bool is_same_route = route_start_ && (route.front() - *route_start_).norm() < car_.cell_m();
    progress_m_ = ProgressAlong(route, centre, 0, is_same_route ? progress_m_ + HorizonFor(car_) : LengthOf(route));
    route_start_ = route.front();

    if (HasCompany(situation)) {
      const BodyState& state = situation.motion.at_reply;
      crowd_search_.emplace(RouteSearch::Request{{state.local_from_body, state.velocity},
                                                 goal,
                                                 route,
                                                 progress_m_,
                                                 tolerance_,
                                                 backed_m_ < car_.cell_m() / 4},
                            is_thwarted_ && Stands(situation.motion.now),
                            follower_.IsOnPath(state.local_from_body) ? follower_.path() : CarPath{}, situation, car_,
                            kCrowdShareOfSpeed * drive_.max_speed_mps, options_);
      return;
    }
    is_path_good_ = follower_.IsSound(situation) && StillServes(goal, route);
    SearchIfNeeded(goal, route, situation);
  }

  std::vector<Point2> RouteTo(const Goal& goal, const Situation& situation) const {
    if (goal.route.size() >= 2) return goal.route;
    return {situation.motion.now.local_from_body * car_.centre, goal.position};
  }

  // Where no swerve will do, Hybrid A* looks for a manoeuvre.
  void ConcludeAmongPeople(const Goal& goal, const Situation& situation) {
    is_thwarted_ = !crowd_search_->gets_through();
    const double stood_s = situation.time_s - *driven_s_;
    const bool is_hopeless = is_thwarted_ && stood_s > kRetryPeriodS && !IsAmongPeople(situation);
    const std::optional<CarPlan> plan = crowd_search_->Plan();
    const Pose2 junction = crowd_search_->junction();
    is_path_good_ = crowd_search_->is_in_hand_sound() && !is_hopeless && !follower_.path().empty();
    crowd_search_.reset();
    takes_second_look_ = false;
    review_s_ = situation.time_s + kCrowdReviewPeriodS;
    if (plan) {
      follower_.Splice(junction, plan->path);
      purpose_ = plan->purpose;
      failed_searches_ = 0;
    } else if (is_hopeless) {
      SearchIfNeeded(goal, RouteTo(goal, situation), situation);
    } else if (!is_path_good_) {
      Adopt({});
    }
  }

  void SearchIfNeeded(const Goal& goal, std::span<const Point2> route, const Situation& situation) {
    const bool runs_out = purpose_ == Purpose::kOnTheWay && !HasReversing(follower_.path()) &&
                          follower_.LengthLeft() < kReplanAtHorizons * HorizonFor(car_);
    if (is_path_good_ && !runs_out && !takes_second_look_) return;
    const BodyState& state = situation.motion.at_reply;
    const CarStart start =
        is_path_good_ && runs_out ? follower_.Junction(state) : CarStart{state.local_from_body, state.velocity};
    search_.emplace(RouteSearch::Request{start, goal, route, progress_m_, tolerance_, !has_sought_room_}, situation,
                    car_, options_);
  }

  bool StillServes(const Goal& goal, std::span<const Point2> route) const {
    if (purpose_ == Purpose::kToBackUp || purpose_ == Purpose::kToFindRoom) return true;
    const Pose2& end = follower_.path().back().poses.back();
    if (purpose_ == Purpose::kToTheGoal && goal.is_errand) {
      return CarTarget{goal.position, goal.yaw, 0.75 * tolerance_.position_m, 0.75 * tolerance_.yaw_rad}.IsMetAt(end,
                                                                                                                 car_);
    }
    const Point2 centre = end * car_.centre;
    const double along_m = ProgressAlong(route, centre, progress_m_, progress_m_ + 2 * HorizonFor(car_));
    return (PointAlong(route, along_m) - centre).norm() < kByTheRouteLengths * car_.length_m();
  }

  void Conclude(const Situation& situation) {
    const std::optional<CarPlan>& plan = search_->plan();
    const bool can_go_on = is_path_good_ && follower_.LengthLeft() > kPlentyLeftLengths * car_.length_m();
    const bool goes_forwards = plan && !HasReversing(plan->path);
    if (takes_second_look_ && is_path_good_) {
      if (plan && plan->purpose == purpose_ && plan->path.size() < follower_.path().size()) Adopt(*plan);
    } else if (can_go_on && !goes_forwards) {
      return;
    } else if (goes_forwards || (plan && !ShouldWait(situation))) {
      Adopt(*plan);
    } else if (ShouldWait(situation) || (HasCompany(situation) && search_->lacks_room())) {
      Adopt({});
    } else if (search_->lacks_room() && IsShutIn(situation) && back_ups_ < kMostBackUps) {
      BackUp(situation);
      steering_.forget = Forget::kBlindStart;
    } else {
      follower_.Begin({});
      purpose_ = Purpose::kOnTheWay;
      if (++failed_searches_ == 1) steering_.forget = Forget::kStale;
      if (failed_searches_ >= kMostFailedSearches) Fail(search_->failure(), situation);
    }
  }

  void Adopt(const CarPlan& plan) {
    if (search_ && !plan.path.empty()) {
      follower_.Splice(search_->start().pose, plan.path);
    } else {
      follower_.Begin(plan.path);
    }
    purpose_ = plan.purpose;
    has_sought_room_ = plan.purpose == Purpose::kToFindRoom || (has_sought_room_ && plan.purpose == Purpose::kToBackUp);
    if (!plan.path.empty()) failed_searches_ = 0;
  }

  // Whether there is too little room ahead to begin a turn.
  bool IsShutIn(const Situation& situation) const {
    for (double ahead_m = 0; ahead_m < kRoomToTurnLengths * car_.length_m(); ahead_m += car_.length_m() / 10) {
      const Pose2 pose = situation.motion.now.local_from_body * Pose2(ahead_m, 0, 0);
      if (car_.GapTo(situation.surroundings.obstacles, pose, situation.margin_m) < situation.margin_m) return true;
    }
    return false;
  }

  void BackUp(const Situation& situation) {
    ++back_ups_;
    Adopt({StraightBack(situation.motion.at_reply.local_from_body, BackUpDistanceFor(car_)), Purpose::kToBackUp});
  }

  // The car has a path, and does not move along it.
  void Unstick(const Situation& situation) {
    ++stalls_;
    moved_s_ = situation.time_s;
    if (stalls_ > 5) {
      Fail(purpose_ == Purpose::kToBackUp ? GoalFailure::kNoPath : GoalFailure::kNoProgress, situation);
    } else if (stalls_ % 2 == 0 && !IsAmongPeople(situation) && !HasCompany(situation) && !follower_.path().empty() &&
               !follower_.path().front().in_reverse) {
      BackUp(situation);
    } else {
      if (stalls_ == 5) steering_.forget = Forget::kEverything;
      Adopt({});
      review_s_ = kLongAgoS;
    }
  }

  void Fail(GoalFailure failure, const Situation& situation) {
    steering_ = {.state = GoalState::kFailed, .failure = IsCrowded(situation) ? GoalFailure::kBlockedByRobot : failure};
  }

  CarOptions options_;
  GoalTolerance tolerance_;
  RecoveryOptions recovery_;
  CarShape car_;
  DriveLimits drive_;
  PathFollower follower_;
  Purpose purpose_ = Purpose::kOnTheWay;
  std::optional<RouteSearch> search_;
  std::optional<CrowdSearch> crowd_search_;  // Among people it comes first.
  bool is_path_good_ = false;                // When that search began.
  bool is_thwarted_ = false;                 // The last search among people found no way through.
  bool takes_second_look_ = false;
  bool has_sought_room_ = false;
  double review_s_ = kLongAgoS;
  std::optional<Point2> route_start_;
  double progress_m_ = 0;
  Steering steering_;

  Point2 moved_to_ = Point2::Zero();
  double steered_to_ = 0;
  double moved_s_ = 0;
  double backed_m_ = 0;  // And not yet made up by driving forwards.
  std::optional<double> driven_s_;
  std::optional<double> held_since_s_;
  std::deque<Point2> landmarks_;  // Where it has been.
  double progressed_s_ = 0;
  double crowded_s_ = kLongAgoS;
  double met_person_s_ = kLongAgoS;
  int stalls_ = 0;  // These two are since it last reached new ground.
  int back_ups_ = 0;
  int failed_searches_ = 0;
};

}  // namespace

std::unique_ptr<Pilot> MakeCarPilot(const CarOptions& options, const GoalTolerance& tolerance,
                                    const RecoveryOptions& recovery, const RobotProfile& profile,
                                    std::unique_ptr<LocalPlanner> local_planner) {
  return std::make_unique<CarPilot>(options, tolerance, recovery, profile, std::move(local_planner));
}

}  // namespace covey
