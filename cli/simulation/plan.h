// What a simulation is asked to do, and what comes of it, whichever way it is run.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "cli/settings/settings.h"
#include "shared/config/config.h"
#include "shared/config/robot_profile.h"
#include "shared/formats/map_folder.h"
#include "shared/grid/floor_plan.h"
#include "shared/messages/operator.h"
#include "sim/simulator.h"
#include "sim/world.h"

namespace covey {

struct SimulationPlan {
  World world;
  RobotProfile profile;
  std::vector<Pose2> starts;
  bool unknown_starts = false;
  Pose2 start_from_hint;  // The error in what each robot but the first is told.
  Settings settings;
  MissionSpec mission;
  uint64_t seed = 1;
  std::filesystem::path database;  // Where the server's goes; there is no file there yet. Empty for none.

  // What the above were read from, for other processes to read again.
  std::string world_source;
  std::string profile_source;
  ConfigSources settings_sources;

  // For a mixed fleet: one of each for each start. Empty if every robot has `profile`.
  std::vector<RobotProfile> profiles;
  std::vector<std::string> profile_sources;

  static constexpr const char* kMapName = "map";
  std::optional<FloorPlan> map;  // For the robots to localise in.
  std::filesystem::path map_source;

  const RobotProfile& ProfileOf(size_t robot) const { return profiles.empty() ? profile : profiles[robot]; }
  const std::string& ProfileSourceOf(size_t robot) const {
    return profile_sources.empty() ? profile_source : profile_sources[robot];
  }

  // What a robot is told of its start. With no saved map the first always is, so that its map is in the world's frame.
  std::optional<Pose2> HintFor(size_t robot) const {
    if (robot == 0 && !(map && unknown_starts)) return starts[robot];
    return unknown_starts ? std::nullopt : std::optional(starts[robot] * start_from_hint);
  }

  std::vector<RobotSetup> Robots() const {
    std::vector<RobotSetup> robots;
    robots.reserve(starts.size());
    for (size_t robot = 0; robot < starts.size(); ++robot) robots.push_back({ProfileOf(robot), starts[robot]});
    return robots;
  }
};

struct SimulationOutcome {
  Mission mission;                 // One that has not ended, or was cancelled, was interrupted.
  absl::Status fault;              // What broke, if the run could not go on.
  std::vector<MapWithPaths> maps;  // The first robot's first.
  std::vector<RobotInfo> robots;
  Trajectories truth;
  double sim_time_s = 0;
  int collisions = 0;
  std::map<int, double> explored_m2_by_second;  // Of mission time. Real processes are heard from less often.

  void NoteProgress(const Mission& now) {
    explored_m2_by_second.try_emplace(static_cast<int>(now.elapsed_s), now.explored_m2);
  }
};

}  // namespace covey
