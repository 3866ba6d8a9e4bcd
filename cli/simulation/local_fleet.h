// A server, an agent for each robot and a simulator, as processes on this machine.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "cli/simulation/plan.h"
#include "shared/process/child_process.h"
#include "shared/rpc/address.h"

namespace covey {

// Each listens on a free loopback port, and has a log in logs/ beside the plan's database. Destroying the fleet stops
// whatever still runs and removes the agents' state.
class LocalFleet {
 public:
  // `plan` must have a database, and outlive the fleet.
  static absl::StatusOr<std::unique_ptr<LocalFleet>> Create(const SimulationPlan& plan);
  LocalFleet(const SimulationPlan& plan, std::filesystem::path scratch) : plan_(plan), scratch_(std::move(scratch)) {}
  ~LocalFleet();

  // Starts the server unless it is running, and says where it listens.
  absl::StatusOr<Address> EnsureServer();
  // Starts the agents, and then the simulator. Needs the server.
  absl::Status StartRobots();

  // An error that names a process which has ended by itself.
  absl::Status CheckRunning();

  // Stops the simulator and fills in what only it knows. Then stops the agents, which deliver their last keyframes.
  absl::Status StopRobots(SimulationOutcome& outcome);
  absl::Status StopServer();

 private:
  struct Daemon {
    std::string name;
    std::unique_ptr<ChildProcess> process;

    absl::StatusOr<Address> AwaitAddress() const;
    absl::Status Stop() const;
    absl::Status Fault() const;
  };

  absl::StatusOr<Daemon> Launch(const char* program, const std::string& name, std::vector<std::string> arguments) const;
  absl::Status CollectTruth(SimulationOutcome& outcome) const;

  const SimulationPlan& plan_;
  std::filesystem::path scratch_;
  Address server_address_;
  Daemon server_;
  std::vector<Daemon> agents_;
  Daemon simulator_;
};

}  // namespace covey
