#include "server/missions/couriers.h"

#include <utility>

#include "server/missions/known_floor.h"
#include "server/traffic/keep_out.h"

namespace covey {

Courier CourierFor(const Member& member, bool available, const Mapper& mapper) {
  return {.robot = TravellerOf(member),
          .boot = member.hello.boot,
          .available = available,
          .stopped = member.stopped(),
          .goal_state = member.goal_state(),
          .goal_failure = member.status->goal_failure,
          .latest_keyframe = mapper.LatestKeyframe(member.track),
          .goal = member.goal};
}

Job RoutingJob(std::shared_ptr<Dispatch> dispatch, std::vector<Disc> ends, std::vector<Polygon> zones,
               const TrafficOptions& traffic, std::shared_ptr<std::vector<Dispatch>> finished) {
  auto run = [dispatch = std::move(dispatch), ends = std::move(ends), zones = std::move(zones), traffic,
              finished = std::move(finished)]() -> Completion {
    if (!ends.empty()) dispatch->map = KnownFloorOf(*dispatch->map, ends);
    dispatch->map = WithKeepOut(dispatch->map, zones);
    PlanDispatch(*dispatch, traffic);
    return [dispatch, finished] { finished->push_back(std::move(*dispatch)); };
  };
  return {.kind = "routing", .run = std::move(run)};
}

void HandOverGoal(Courier& courier, Roster& roster) {
  const std::string& name = courier.robot.name;
  if (!courier.goal) {
    roster.Recall(name);
  } else if (courier.goal->id == 0) {
    roster.Assign(name, *std::move(courier.goal));
  } else {
    roster.Mend(name, *std::move(courier.goal));
  }
}

}  // namespace covey
