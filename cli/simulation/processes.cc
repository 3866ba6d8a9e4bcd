#include "cli/simulation/processes.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "cli/client/operator_client.h"
#include "cli/output/progress.h"
#include "cli/simulation/local_fleet.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// A process's sockets close a moment before it can be seen to have died.
constexpr auto kDeathDelay = std::chrono::milliseconds(200);

absl::StatusOr<OperatorClient> Connect(LocalFleet& fleet) {
  COVEY_ASSIGN_OR_RETURN(const Address server, fleet.EnsureServer());
  return OperatorClient::Connect(server);
}

// Returns OK if the mission has ended or `stop` was requested.
absl::Status Follow(const OperatorClient& client, LocalFleet& fleet, const std::stop_token& stop,
                    SimulationOutcome& outcome) {
  std::stop_source leave;
  const std::stop_callback on_stop(stop, [&] { leave.request_stop(); });
  Progress progress;
  const auto on_progress = [&](const Mission& mission) {
    progress.Show(mission);
    outcome.NoteProgress(mission);
    if (!fleet.CheckRunning().ok()) leave.request_stop();
  };
  const absl::Status watched = client.Watch(outcome.mission.id, on_progress, leave.get_token()).status();
  if (watched.ok() || stop.stop_requested()) return absl::OkStatus();
  std::this_thread::sleep_for(kDeathDelay);
  COVEY_RETURN_IF_ERROR(fleet.CheckRunning());
  return watched;
}

// If the server has died, another reads its database.
absl::Status CollectMaps(LocalFleet& fleet, SimulationOutcome& outcome) {
  COVEY_ASSIGN_OR_RETURN(const OperatorClient client, Connect(fleet));
  COVEY_ASSIGN_OR_RETURN(outcome.maps, client.ExportAll());
  std::ranges::stable_partition(
      outcome.maps, [](const MapWithPaths& map) { return map.trajectories.contains(SimulatedRobotName(0)); });
  COVEY_ASSIGN_OR_RETURN(outcome.robots, client.Robots());
  COVEY_ASSIGN_OR_RETURN(outcome.mission, client.FindMission(outcome.mission.id));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<SimulationOutcome> SimulateWithProcesses(const SimulationPlan& plan, const std::stop_token& stop) {
  COVEY_ASSIGN_OR_RETURN(const std::unique_ptr<LocalFleet> fleet, LocalFleet::Create(plan));
  COVEY_ASSIGN_OR_RETURN(const OperatorClient client, Connect(*fleet));
  if (plan.map) COVEY_RETURN_IF_ERROR(client.ImportMap(SimulationPlan::kMapName, *plan.map, true).status());
  SimulationOutcome outcome;
  COVEY_ASSIGN_OR_RETURN(outcome.mission, client.Submit(plan.mission));

  outcome.fault = fleet->StartRobots();
  if (outcome.fault.ok()) outcome.fault = Follow(client, *fleet, stop, outcome);
  outcome.fault.Update(fleet->StopRobots(outcome));
  outcome.fault.Update(CollectMaps(*fleet, outcome));
  outcome.fault.Update(fleet->StopServer());
  return outcome;
}

}  // namespace covey
