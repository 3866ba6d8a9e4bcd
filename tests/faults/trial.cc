#include "tests/faults/trial.h"

#include <absl/strings/str_format.h>

#include <array>
#include <cmath>

#include "shared/config/profile_file.h"
#include "shared/grid/distance_transform.h"
#include "shared/messages/names.h"
#include "shared/status/status.h"
#include "tests/faults/unsteady_site.h"

namespace covey {
namespace {

constexpr double kLongestTrialS = 1200;
constexpr double kFaultsUntilS = 300;
constexpr double kLeastSeen = 0.98;
constexpr double kMostPoseErrorM = 0.15;
constexpr MissionId kMission = 1;

World Building(uint64_t number) {
  const std::array<std::vector<std::string>, 3> drawings{{
      {"##########################",  //
       "#.......#........#.......#",  //
       "#.......#................#",  //
       "#.......#................#",  //
       "#.......#...##...#.......#",  //
       "#.......#...##...####..###",  //
       "#................#.......#",  //
       "#................#.......#",  //
       "#.......#........#.......#",  //
       "##########################"},
      {"####################",  //
       "#..................#",  //
       "#..................#",  //
       "#....##########....#",  //
       "#....#....#...#....#",  //
       "#....#....#........#",  //
       "#.........#........#",  //
       "#.........#...#....#",  //
       "#....##########....#",  //
       "#..................#",  //
       "#..................#",  //
       "#..................#",  //
       "####################"},
      {"########################",  //
       "#.....#......#.....#...#",  //
       "#.....#......#.....#...#",  //
       "#.....#......#.....#...#",  //
       "#.....#......#.....#...#",  //
       "###..####..####..###..##",  //
       "#......................#",  //
       "#......................#",  //
       "#......................#",  //
       "#......................#",  //
       "########################"},
  }};
  return WorldFromAscii(drawings[number % drawings.size()]);
}

absl::StatusOr<std::vector<RobotSetup>> Team(uint64_t number) {
  COVEY_ASSIGN_OR_RETURN(const RobotProfile profile, LoadRobotProfile("turtlebot"));
  std::vector<RobotSetup> team{{profile, {1.2, 1.2, 0}}, {profile, {2.1, 1.2, 1}}, {profile, {3, 1.2, 2}}};
  team.resize(1 + number % team.size());
  return team;
}

class Saboteur {
 public:
  Saboteur(UnsteadySite& site, FaultTrial& trial) : site_(site), trial_(trial) {
    Weather& weather = site.weather();
    weather.loss = weather.Uniform(0, 0.4);
    weather.repeats = weather.Uniform(0, 0.2);
    weather.delay_s = weather.Uniform(0, 1.5);
    every_s_ = weather.Uniform(4, 16);
  }

  void Step() {
    Weather& weather = site_.weather();
    if (!weather.Chance(Simulator::kStepS / every_s_)) return;
    const auto robot = static_cast<size_t>(weather.Uniform(0, static_cast<double>(site_.simulator().robots())));
    const double seconds = 0.2 * std::pow(200, weather.Uniform(0, 1));  // Up to 40, and mostly short.
    const double kind = weather.Uniform(0, 4);
    if (kind < 1) {
      site_.KillServer(seconds);
      Tell(trial_.server_kills, "the server is killed", seconds);
    } else if (kind < 2) {
      site_.KillAgent(robot, seconds);
      Tell(trial_.agent_kills, SimulatedRobotName(robot) + " is killed", seconds);
    } else if (kind < 3) {
      site_.CutOff(robot, 3 * seconds);
      Tell(trial_.partitions, SimulatedRobotName(robot) + " is cut off", 3 * seconds);
    } else {
      site_.BreakLink(robot);
      Tell(trial_.broken_links, SimulatedRobotName(robot) + "'s link breaks", 0);
    }
  }

 private:
  void Tell(int& count, const std::string& what, double seconds) {
    ++count;
    trial_.story.push_back(absl::StrFormat("%6.1f FAULT %s, for %.1f s", site_.weather().now_s, what, seconds));
  }

  UnsteadySite& site_;
  FaultTrial& trial_;
  double every_s_ = 0;
};

bool HasMissionEnded(UnsteadySite& site) {
  return site.server() != nullptr && HasEnded(site.server()->coordinator().FindMission(kMission)->state);
}

// Of the floor that is clear of the walls, which a map may draw a cell or two out.
double ShareSeen(const OccupancyGrid& floor, const OccupancyGrid& map) {
  constexpr double kClearM = 0.2;
  const Grid<float> clearance_m = DistanceToOccupied(floor, 2 * kClearM);
  double cells = 0;
  double seen = 0;
  for (size_t index = 0; index < floor.layout().size(); ++index) {
    if (clearance_m.cells()[index] < kClearM) continue;
    const Point2 place = floor.layout().CentreOf(floor.layout().CellOf(index));
    ++cells;
    if (map.ValueOr(map.layout().CellAt(place), Occupancy::kUnknown) == Occupancy::kFree) ++seen;
  }
  return seen / cells;
}

double PoseError(const Trajectories& estimates, const Trajectories& truth) {
  double squares = 0;
  double count = 0;
  for (const auto& [robot, poses] : estimates) {
    for (const StampedPose& pose : poses) {
      squares +=
          std::pow(Distance(pose.pose, truth.at(robot).at(std::lround(pose.stamp_s / Simulator::kStepS)).pose), 2);
      ++count;
    }
  }
  return std::sqrt(squares / count);
}

absl::Status Play(UnsteadySite& site, FaultTrial& trial) {
  COVEY_RETURN_IF_ERROR(site.server()->coordinator().Submit({}).status());
  COVEY_RETURN_IF_ERROR(site.server()->Settle());
  Saboteur saboteur(site, trial);
  Weather& weather = site.weather();
  size_t told = 0;
  for (bool at_rest = false; !at_rest;) {
    const bool has_ended = HasMissionEnded(site);
    if (!has_ended && weather.now_s < kFaultsUntilS) saboteur.Step();
    // A receipt that is lost comes again on the next link.
    if (has_ended && weather.loss > 0) {
      weather.loss = 0;
      for (size_t robot = 0; robot < site.simulator().robots(); ++robot) site.BreakLink(robot);
    }
    COVEY_RETURN_IF_ERROR(site.Step());
    for (; told < site.events().size(); ++told) {
      const Event& event = site.events()[told];
      trial.story.push_back(absl::StrFormat("%6.1f %s %s: %s", weather.now_s, event.kind, event.robot, event.message));
    }
    if (site.simulator().collisions() > 0)
      return absl::AbortedError(absl::StrFormat("a collision at %.1f s", weather.now_s));
    if (weather.now_s > kLongestTrialS) return absl::DeadlineExceededError("it did not come to an end");
    if (!has_ended) continue;
    COVEY_ASSIGN_OR_RETURN(at_rest, site.IsAtRest());
  }
  return absl::OkStatus();
}

absl::Status Judge(UnsteadySite& site, const World& world, FaultTrial& trial) {
  COVEY_RETURN_IF_ERROR(site.Audit());
  const Mission mission = *site.server()->coordinator().FindMission(kMission);
  if (mission.state != MissionState::kComplete) {
    return absl::AbortedError(absl::StrFormat("the mission is %s: %s", NameOf(mission.state), mission.reason));
  }
  Mapper& mapper = site.server()->coordinator().mapper();
  if (mapper.MapIds().size() != 1) return absl::AbortedError("there is more than one map");
  const MapId map = mapper.MapIds().front();
  trial.seen = ShareSeen(world.floor, mapper.Snapshot(map)->grid);
  trial.pose_rmse_m = PoseError(mapper.TrajectoriesIn(map), site.simulator().Truth());
  if (trial.seen >= kLeastSeen && trial.pose_rmse_m <= kMostPoseErrorM) return absl::OkStatus();
  return absl::AbortedError(
      absl::StrFormat("the map shows %.3f of the floor, with poses %.3f m out", trial.seen, trial.pose_rmse_m));
}

absl::Status Try(uint64_t seed, FaultTrial& trial) {
  const World world = Building(seed);
  COVEY_ASSIGN_OR_RETURN(const std::vector<RobotSetup> team, Team(seed / 3));
  COVEY_ASSIGN_OR_RETURN(const std::unique_ptr<UnsteadySite> site, UnsteadySite::Open(world, team, seed));
  const absl::Status played = Play(*site, trial);
  trial.keyframes = site->keyframes_written();
  trial.time_s = site->weather().now_s;
  return played.ok() ? Judge(*site, world, trial) : played;
}

}  // namespace

FaultTrial RunFaultTrial(uint64_t seed) {
  FaultTrial trial;
  trial.verdict = Try(seed, trial);
  return trial;
}

}  // namespace covey
