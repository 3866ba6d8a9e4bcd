#include "server/routing/dispatch.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <cmath>

#include "server/routing/chart.h"
#include "server/routing/course.h"
#include "server/traffic/give_way.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

using Stage = Errand::Stage;

constexpr double kInWallForS = 0.9;  // How long the map must show a failure before it is believed.
constexpr double kCutOffForS = 2.4;
constexpr double kStaleAfterS = 25;      // A search this long may have missed the opening of a door.
constexpr double kWorthALookM = 4;       // From nearer than this, the robot has had its look.
constexpr double kRefreshS = 3;          // A route that is clear is looked at again after this long...
constexpr double kCellsPerSecond = 5e5;  // ...or longer on a large map.
constexpr double kPatienceS = 150;       // Over the time that the rest of the route should take.
constexpr double kSlowestShare = 1.0 / 3;
constexpr double kNewFloorM2 = 5;
constexpr double kNearerM = 1;
constexpr double kBlockerGapM = 1;
constexpr double kRoundFixedRobotM = 0.25;
constexpr double kStepBackS = 7;
constexpr double kStrangersWayM = 4;
constexpr double kStrangersRadiusM = 0.3;
constexpr double kRememberEveryS = 2.5;
constexpr size_t kMapsRemembered = 4;
constexpr int kMostDisplacements = 6;

// Never zero, since times are worked out from it.
double TopSpeedOf(const Traveller& robot) { return std::max(robot.capabilities.max_speed_mps, 0.1); }

class Dispatcher {
 public:
  Dispatcher(Dispatch& dispatch, const TrafficOptions& traffic)
      : dispatch_(dispatch), couriers_(dispatch.couriers), map_(*dispatch.map), traffic_(traffic) {}

  void Run() {
    Marshal marshal = MusterTraffic();
    marshal.Begin();
    for (Courier& courier : couriers_) CatchUp(courier);
    const auto each_at_work = [&](void (Dispatcher::*step)(Courier&)) {
      for (Courier& courier : couriers_) {
        if (courier.available && !courier.stopped) (this->*step)(courier);
      }
    };
    each_at_work(&Dispatcher::Review);
    each_at_work(&Dispatcher::Resume);
    each_at_work(&Dispatcher::Route);
    marshal.End([&]() -> const Terrain& { return Ground(); }, traffic_, dispatch_.events);
    each_at_work(&Dispatcher::NoteDisplacement);
  }

 private:
  Marshal MusterTraffic() {
    std::vector<Driver> drivers;
    for (Courier& courier : couriers_) {
      Errand& errand = courier.errand;
      const bool stays = errand.stage == Stage::kArrived && errand.times_displaced >= kMostDisplacements;
      drivers.push_back({courier.robot, courier.goal, courier.goal_state, courier.goal_failure, errand.conduct,
                         courier.available && !courier.stopped && !stays});
    }
    return {std::move(drivers), map_, dispatch_.step_s};
  }

  std::vector<Traveller> Fleet() const {
    std::vector<Traveller> fleet;
    for (const Courier& courier : couriers_) fleet.push_back(courier.robot);
    return fleet;
  }

  Courier* Named(const std::string& name) {
    const auto found = std::ranges::find(couriers_, name, [](const Courier& one) { return one.robot.name; });
    return found == couriers_.end() ? nullptr : &*found;
  }

  void CatchUp(Courier& courier) {
    const Courier* blocker = Named(courier.errand.held_up_by);
    if (!courier.stopped && (blocker == nullptr || !blocker->stopped || blocker != BlockerOf(courier))) {
      courier.errand.clock_s += dispatch_.step_s;
    }
    if (!courier.goal || courier.stopped) return;
    courier.robot.route = RemainderOf(ResolveGoal(map_.frames, *courier.goal).route, courier.robot.position());
  }

  void Review(Courier& courier) {
    Errand& errand = courier.errand;
    const bool reached = courier.goal_state == GoalState::kReached;
    if (!courier.goal || courier.goal->id == 0 || (!reached && courier.goal_state != GoalState::kFailed)) return;
    if (!courier.goal->is_errand || errand.stage != Stage::kUnderWay) {
      Stand(courier);
    } else if (reached) {
      errand.stage = Stage::kArrived;
      errand.open_maps.clear();
      Record(courier, "goal_reached", "arrived");
      Stand(courier);
    } else {
      SufferSetback(courier);
    }
  }

  // Leaves the robot with its route, for others to keep off, and without a goal, so that it is sent again.
  void SufferSetback(Courier& courier) {
    Errand& errand = courier.errand;
    Setbacks& setbacks = errand.setbacks;
    const bool crowded = courier.goal_failure == GoalFailure::kBlockedByRobot;
    Courier* blocker = crowded ? BlockerOf(courier) : nullptr;
    errand.held_up_by = blocker != nullptr ? blocker->robot.name : "";
    setbacks.Note(courier.goal_failure, courier.robot, map_, errand.clock_s);
    if (setbacks.IsHopeless(errand.clock_s)) {
      Fail(courier, courier.goal_failure);
      return;
    }
    if (setbacks.tries() == 1) Record(courier, "goal_delayed", WordsFor(courier.goal_failure));
    courier.goal.reset();
    setbacks.Mark(errand.clock_s);
    const bool may_be_person = blocker == nullptr && courier.goal_failure != GoalFailure::kSensorSilent;
    if (may_be_person && (crowded ? setbacks.tries() % 2 == 0 : setbacks.tries() == 2)) StepBack(courier);
  }

  Courier* BlockerOf(const Courier& courier) {
    Courier* nearest = nullptr;
    double least_m = kBlockerGapM + courier.robot.radius_m();
    for (Courier& other : couriers_) {
      const double gap_m = (other.robot.position() - courier.robot.position()).norm() - other.robot.radius_m();
      if (&other == &courier || gap_m >= least_m) continue;
      least_m = gap_m;
      nearest = &other;
    }
    return nearest;
  }

  // Whoever is in the way may be waiting for the robot, so it makes room for them to come on.
  void StepBack(Courier& courier) {
    const Traveller& robot = courier.robot;
    if (robot.capabilities.min_turn_radius_m > 0) return;
    const Point2 place = map_.frames.Resolve(courier.errand.setbacks.place());
    std::vector<Traveller> fleet = Fleet();
    fleet.push_back({.capabilities = {.footprint = Footprint::Disc(kStrangersRadiusM)},
                     .map_from_body = Pose2(place, 0),
                     .route = {place, place + (robot.position() - place).normalized() * kStrangersWayM}});
    std::vector<Point2> route = RouteAside(robot, fleet, Ground(), traffic_);
    if (route.empty()) return;
    const double seconds = kStepBackS + LengthOf(route) / TopSpeedOf(robot);
    Record(courier, "giving_way", absl::StrFormat("moves aside to (%.1f, %.1f)", route.back().x(), route.back().y()));
    courier.errand.stepped_back_until_s = courier.errand.clock_s + seconds;
    SendElsewhere(courier, std::move(route));
  }

  void Resume(Courier& courier) {
    Errand& errand = courier.errand;
    if (errand.clock_s < errand.stepped_back_until_s.value_or(HUGE_VAL)) return;
    errand.stepped_back_until_s.reset();
    Stand(courier);
  }

  void Route(Courier& courier) {
    Errand& errand = courier.errand;
    if (errand.stage != Stage::kUnderWay || errand.stepped_back_until_s) return;
    if (errand.clock_s > errand.deadline_s) {
      const bool crowded = errand.setbacks.WasCrowded(errand.clock_s);
      Fail(courier, crowded ? GoalFailure::kBlockedByRobot : GoalFailure::kNoProgress);
      return;
    }
    if (courier.goal && !courier.goal->is_errand) return;  // It is on its way to a last look.
    const double refresh_s = std::max(kRefreshS, static_cast<double>(map_.grid.cells().size()) / kCellsPerSecond);
    const bool is_fresh = courier.goal && errand.routed_s && errand.clock_s - *errand.routed_s < refresh_s;
    if (is_fresh && !BrushesSomething(courier.robot, map_)) return;

    Way way = WayFor(courier);
    if (way.route.empty()) {
      FaceShutWay(courier, way.failure);
      return;
    }
    errand.shut_since_s.reset();
    errand.routed_s = errand.clock_s;
    ExtendDeadline(courier, LengthOf(way.route));
    if (courier.goal && !way.is_new) return;
    const uint64_t id = courier.goal ? courier.goal->id : 0;
    Send(courier, std::move(way.route), courier.yaw);
    courier.goal->id = id;
  }

  Way WayFor(Courier& courier) const {
    Errand& errand = courier.errand;
    Journey journey{.goal = courier.destination, .boundary = dispatch_.boundary};
    if (!Contains(journey.boundary, journey.goal)) journey.boundary.clear();  // A home may lie outside.
    errand.setbacks.Inform(journey, map_.frames, errand.clock_s, /*strictly=*/true);
    AddFixedRobots(courier, journey);
    Way way = FindWay(journey, courier.robot, Fleet(), map_);
    if (way.route.empty() && std::ranges::any_of(journey.hindrances, &Hindrance::shut)) {
      errand.setbacks.Inform(journey, map_.frames, errand.clock_s, /*strictly=*/false);
      AddFixedRobots(courier, journey);
      way = FindWay(journey, courier.robot, Fleet(), map_);
    }
    if (!way.route.empty()) RememberMap(errand);
    if (way.failure != GoalFailure::kNoPath) return way;
    Way through = FindWay(journey, courier.robot, Fleet(), HopefulMap(courier, journey));
    return through.route.empty() ? way : through;
  }

  // Those that stand, and cannot be asked to move.
  void AddFixedRobots(const Courier& courier, Journey& journey) const {
    for (const Courier& other : couriers_) {
      if (!other.robot.standing || (other.available && !other.stopped)) continue;
      const double apart_m = courier.robot.radius_m() + other.robot.radius_m() + kRoundFixedRobotM;
      journey.hindrances.push_back({.place = {other.robot.position(), apart_m}});
    }
  }

  void RememberMap(Errand& errand) const {
    if (!errand.open_maps.empty() && errand.clock_s - errand.remembered_s < kRememberEveryS) return;
    if (errand.open_maps.size() == kMapsRemembered) errand.open_maps.erase(errand.open_maps.begin());
    errand.open_maps.push_back(dispatch_.map);
    errand.remembered_s = errand.clock_s;
  }

  // Without a door that has just opened, or people who have stepped into the way.
  MapSnapshot HopefulMap(const Courier& courier, const Journey& journey) const {
    MapSnapshot map = map_;
    if (const auto& latest = courier.latest_keyframe) {
      FreeWhatHasGone(latest->keyframe->scans, latest->map_from_body, map.grid);
    }
    for (const auto& earlier : courier.errand.open_maps) {
      if (journey.doubts_small_things && earlier->id == map.id) FreeWhatHasCome(earlier->grid, map.grid);
    }
    return map;
  }

  // Until the map is believed, a robot that is cut off drives on, which shows it more.
  void FaceShutWay(Courier& courier, GoalFailure failure) {
    Errand& errand = courier.errand;
    const bool in_wall = failure == GoalFailure::kGoalInObstacle;
    errand.routed_s.reset();
    errand.shut_since_s = errand.shut_since_s.value_or(errand.clock_s);
    if (in_wall) Stand(courier);
    if (errand.setbacks.WasCrowded(errand.clock_s)) {
      if (!courier.goal) StepBack(courier);
      return;
    }
    if (errand.clock_s - *errand.shut_since_s < (in_wall ? kInWallForS : kCutOffForS)) return;
    if (in_wall || !TakeLastLook(courier)) Fail(courier, failure);
  }

  // A search for a way in ends wherever its last hope was. Sends the robot back, once, to the floor nearest its
  // destination, in case a door there has opened meanwhile. Returns whether it is going.
  bool TakeLastLook(Courier& courier) {
    Errand& errand = courier.errand;
    const Traveller& robot = courier.robot;
    if (errand.took_last_look || errand.clock_s < kStaleAfterS || robot.capabilities.min_turn_radius_m > 0) {
      return false;
    }
    std::vector<Point2> route = RouteTowards(courier.destination, robot, RoadsFor(robot, Fleet(), Ground(), traffic_));
    if (LengthOf(route) < kWorthALookM) return false;
    errand.took_last_look = true;
    errand.shut_since_s.reset();
    errand.least_left_m = HUGE_VAL;
    ExtendDeadline(courier, LengthOf(route));
    Record(courier, "goal_delayed", "the goal seems cut off; going back to see whether a door has opened");
    SendElsewhere(courier, std::move(route));
    return true;
  }

  void ExtendDeadline(Courier& courier, double left_m) const {
    Errand& errand = courier.errand;
    if (left_m > errand.least_left_m - kNearerM && map_.free_m2 < errand.map_m2 + kNewFloorM2) return;
    errand.least_left_m = left_m;
    errand.map_m2 = std::max(errand.map_m2, map_.free_m2);
    const double slowest_mps = kSlowestShare * TopSpeedOf(courier.robot);
    errand.deadline_s = errand.clock_s + kPatienceS + left_m / slowest_mps;
  }

  // A robot that has arrived moves aside like any other, and then comes back.
  void NoteDisplacement(Courier& courier) {
    Errand& errand = courier.errand;
    if (errand.stage != Stage::kArrived || !errand.conduct.wait) return;
    errand = {.stage = Stage::kUnderWay, .conduct = errand.conduct, .times_displaced = errand.times_displaced + 1};
  }

  void Send(Courier& courier, std::vector<Point2> route, std::optional<double> yaw) const {
    courier.goal = AnchorGoal(map_.frames, map_.id, route, yaw);
    courier.goal->is_errand = true;
    courier.robot.route = std::move(route);
  }

  // To a place that is not its destination, so that getting there is no arrival.
  void SendElsewhere(Courier& courier, std::vector<Point2> route) const {
    Send(courier, std::move(route), std::nullopt);
    courier.goal->is_errand = false;
  }

  static void Stand(Courier& courier) {
    courier.goal.reset();
    courier.robot.route.clear();
  }

  static void Fail(Courier& courier, GoalFailure failure) {
    courier.errand = {.stage = Stage::kFailed, .failure = failure, .reason = WordsFor(failure)};
    Stand(courier);
  }

  void Record(const Courier& courier, std::string kind, std::string message) {
    dispatch_.events.push_back({.robot = courier.robot.name, .kind = std::move(kind), .message = std::move(message)});
  }

  // The known floor, which is worked out only when a robot has to leave its route.
  const Terrain& Ground() {
    if (ground_) return *ground_;
    ground_.emplace();
    UpdateTerrainFor(Fleet(), map_, RoomLimitFor(Fleet(), traffic_), dispatch_.boundary, *ground_);
    return *ground_;
  }

  Dispatch& dispatch_;
  std::vector<Courier>& couriers_;
  const MapSnapshot& map_;
  const TrafficOptions& traffic_;
  std::optional<Terrain> ground_;
};

}  // namespace

void PlanDispatch(Dispatch& dispatch, const TrafficOptions& traffic) { Dispatcher(dispatch, traffic).Run(); }

}  // namespace covey
