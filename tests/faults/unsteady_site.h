// Simulated robots and a server, any of which can be killed or cut off at any moment.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "sim/simulator.h"
#include "tests/faults/robot_process.h"
#include "tests/faults/server_process.h"
#include "tests/support/ascii_world.h"
#include "tests/support/scratch_folder.h"

namespace covey {

class UnsteadySite {
 public:
  // The robots are told their starts, and the server is up.
  static absl::StatusOr<std::unique_ptr<UnsteadySite>> Open(const World& world, const std::vector<RobotSetup>& robots,
                                                            uint64_t seed, const CoordinatorOptions& options = {});
  UnsteadySite(Simulator simulator, const std::vector<RobotSetup>& robots, uint64_t seed,
               const CoordinatorOptions& options);

  // Advances by `Simulator::kStepS`.
  absl::Status Step();

  // Each lasts for `seconds`.
  void KillServer(double seconds);
  void KillAgent(size_t robot, double seconds);
  void CutOff(size_t robot, double seconds);
  // What is on its way is lost, and the agent dials again.
  void BreakLink(size_t robot);

  // Whether every process is running, and every outbox is empty.
  absl::StatusOr<bool> IsAtRest();
  // Fails unless the server's database has each keyframe that was written to an outbox, once, and no other.
  absl::Status Audit();

  Weather& weather() { return weather_; }
  const Simulator& simulator() const { return simulator_; }
  // Null while they are dead.
  ServerProcess* server() { return server_.get(); }
  const RobotProcess* agent(size_t robot) const { return robots_[robot].process.get(); }
  const std::vector<Event>& events() const { return events_; }
  size_t keyframes_written() const { return written_.size(); }

 private:
  struct Robot {
    RobotSetup setup;
    std::unique_ptr<RobotProcess> process;
    double dead_until_s = 0;
    double cut_off_until_s = 0;
    std::vector<std::shared_ptr<Connection>> connections;  // That either end still holds.
  };

  absl::StatusOr<DriveCommand> StepRobot(size_t index);
  void AgeConnections(Robot& robot);

  ScratchFolder folder_;
  Weather weather_;
  Simulator simulator_;
  CoordinatorOptions options_;
  Ledger written_;
  std::vector<Robot> robots_;
  std::unique_ptr<ServerProcess> server_;
  double server_dead_until_s_ = 0;
  std::vector<Event> events_;
};

}  // namespace covey
