#include "cli/simulation/run_folder.h"

#include <absl/strings/str_format.h>

#include <algorithm>

#include "cli/output/json.h"
#include "cli/output/mission_report.h"
#include "server/store/store.h"
#include "shared/formats/files.h"
#include "shared/grid/floor_plan.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

// Null for a robot that was sent nowhere.
Json HasArrived(const std::string& robot, const SimulationPlan& plan, const Mission& mission) {
  if (std::ranges::count(plan.mission.destinations, robot, &Destination::robot) == 0) return nullptr;
  const bool ran_its_course = HasEnded(mission.state) && mission.state != MissionState::kCancelled;
  return ran_its_course && std::ranges::count(mission.unreached, robot, &UnreachedPlace::robot) == 0;
}

Json ProfileNameOf(const std::string& robot, const SimulationPlan& plan) {
  for (size_t index = 0; index < plan.starts.size(); ++index) {
    if (SimulatedRobotName(index) == robot) return plan.ProfileOf(index).name;
  }
  return nullptr;
}

Json FailureOf(const std::string& robot, const Mission& mission) {
  const auto place = std::ranges::find(mission.unreached, robot, &UnreachedPlace::robot);
  return place == mission.unreached.end() ? Json() : ToJson(place->failure);
}

absl::Status WriteSummary(const fs::path& folder, const SimulationPlan& plan, const SimulationOutcome& outcome) {
  Json robots = Json::array();
  uint64_t uplink_bytes = 0;
  for (const RobotInfo& robot : outcome.robots) {
    uplink_bytes += robot.uplink_bytes;
    robots.push_back({{"name", robot.name},
                      {"profile", ProfileNameOf(robot.name, plan)},
                      {"map", robot.map},
                      {"distance_m", Rounded(robot.distance_m, 1)},
                      {"keyframes", robot.keyframes},
                      {"battery", robot.battery ? Json(Rounded(*robot.battery, 3)) : Json()},
                      {"uplink_bytes", robot.uplink_bytes},
                      {"arrived", HasArrived(robot.name, plan, outcome.mission)},
                      {"failure", FailureOf(robot.name, outcome.mission)},
                      {"clouds_dropped", robot.clouds_dropped}});
  }
  const Verdict verdict = VerdictOf(outcome);
  const Json summary = {{"state", NameOf(verdict.state)},
                        {"reason", verdict.reason},
                        {"maps", outcome.maps.size()},
                        {"sim_time_s", Rounded(outcome.sim_time_s, 1)},
                        {"explored_m2", Rounded(verdict.explored_m2, 1)},
                        {"collisions", outcome.collisions},
                        {"uplink_bytes", uplink_bytes},
                        {"task", NameOf(plan.mission.task)},
                        {"strategy", NameOf(plan.mission.strategy.value_or(plan.settings.server.exploration.strategy))},
                        {"profile", plan.profile.name},
                        {"seed", plan.seed},
                        {"robots", robots},
                        {"unreached", ToJson(outcome.mission.unreached)}};
  return WriteFile(folder / "summary.json", FormatJson(summary));
}

absl::Status WriteCoverage(const fs::path& folder, const SimulationOutcome& outcome) {
  std::string table = "time_s,explored_m2\n";
  for (const auto& [second, explored_m2] : outcome.explored_m2_by_second) {
    absl::StrAppendFormat(&table, "%d,%.1f\n", second, explored_m2);
  }
  return WriteFile(folder / "coverage.csv", table);
}

absl::Status RemoveEarlierDatabase(const fs::path& database) {
  const std::string summary = ReadFile(database.parent_path() / "summary.json", 1 << 24).value_or("");
  if (summary.find("\"sim_time_s\"") == std::string::npos) {
    return absl::InvalidArgumentError(database.string() +
                                      ": is not from a simulation; move it, or choose another --out");
  }
  COVEY_RETURN_IF_ERROR(Store::Open(database).status());  // Which refuses one that is in use.
  for (const char* suffix : {"-wal", "-shm", ""}) {
    std::error_code error;
    fs::remove(database.string() + suffix, error);
    if (error) return FileError(database, "cannot be replaced", error.value());
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<fs::path> BeginRunFolder(const fs::path& folder, const SimulationPlan& plan) {
  COVEY_RETURN_IF_ERROR(MakeFolder(folder));
  std::error_code ignored;
  if (fs::equivalent(folder / "map.yaml", plan.world_source, ignored)) {
    return absl::InvalidArgumentError(plan.world_source +
                                      ": the new map would replace this world; choose another --out");
  }
  if (fs::equivalent(folder / "map.yaml", plan.map_source, ignored)) {
    return absl::InvalidArgumentError(plan.map_source.string() +
                                      ": the new map would replace this one; choose another --out");
  }
  fs::path database = folder / "covey.db";
  if (fs::exists(database, ignored)) COVEY_RETURN_IF_ERROR(RemoveEarlierDatabase(database));
  COVEY_RETURN_IF_ERROR(WriteSummary(folder, plan, {.fault = absl::AbortedError("the run did not finish")}));
  return database;
}

absl::Status WriteRunFolder(const fs::path& folder, const SimulationPlan& plan, const SimulationOutcome& outcome) {
  COVEY_RETURN_IF_ERROR(WriteMapFolders(folder, outcome.maps));
  COVEY_RETURN_IF_ERROR(WriteTrajectories(folder / "truth", outcome.truth));
  COVEY_RETURN_IF_ERROR(WriteCoverage(folder, outcome));
  return WriteSummary(folder, plan, outcome);
}

Verdict VerdictOf(const SimulationOutcome& outcome) {
  Verdict verdict{.reason = "interrupted"};
  if (!outcome.fault.ok()) {
    verdict.reason = std::string(outcome.fault.message());
  } else if (HasEnded(outcome.mission.state) && outcome.mission.state != MissionState::kCancelled) {
    verdict = {outcome.mission.state, outcome.mission.reason};
  }
  for (const MapWithPaths& map : outcome.maps) verdict.explored_m2 += FreeAreaOf(map.grid);
  return verdict;
}

}  // namespace covey
