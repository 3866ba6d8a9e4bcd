#include "server/missions/running_mission.h"

#include "server/missions/explore_mission.h"
#include "server/missions/follow_wall_mission.h"
#include "server/missions/goto_mission.h"
#include "server/missions/shift.h"

namespace covey {

std::unique_ptr<RunningMission> TakeUp(const Mission& mission, double now_s, const ExplorationOptions& exploration,
                                       const TrafficOptions& traffic, uint64_t seed) {
  switch (mission.spec.task) {
    case Task::kGoto:
      return std::make_unique<GotoMission>(mission, now_s, traffic);
    case Task::kPatrol:
      return std::make_unique<Shift>(mission, now_s, traffic);
    case Task::kFollowWall:
      return std::make_unique<FollowWallMission>(mission, now_s);
    case Task::kExplore:
      break;
  }
  return std::make_unique<ExploreMission>(mission, now_s, exploration, traffic, seed);
}

}  // namespace covey
