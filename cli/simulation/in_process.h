// The simulator, the agents and the coordinator in one thread, with messages handed over in place of links. Jobs finish
// in the step that asks for them, so one plan always gives the same bytes.
#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "agent/agent.h"
#include "cli/simulation/plan.h"
#include "server/coordinator.h"
#include "server/store/store.h"
#include "sim/simulator.h"

namespace covey {

class InProcessSimulation {
 public:
  // Connects the robots and submits the mission.
  static absl::StatusOr<std::unique_ptr<InProcessSimulation>> Start(const SimulationPlan& plan);

  // Advances by `Simulator::kStepS`.
  absl::Status Step();
  // Stores what is not yet stored, and draws the maps as they are.
  SimulationOutcome Finish();

  const Mission& mission() const { return mission_; }
  const std::vector<Event>& events() const { return events_; }
  const Simulator& simulator() const { return simulator_; }
  const Agent& agent(size_t robot) const { return robots_[robot]->agent; }
  Coordinator& coordinator() { return coordinator_; }

 private:
  struct Robot {
    Hello hello;
    Agent agent;
    TrackId track = 0;
    std::optional<Directive> inbox;
    uint64_t uplink_bytes = 0;
  };

  InProcessSimulation(const SimulationPlan& plan, Simulator simulator);

  absl::Status Uplink(Robot& robot, AgentOutput output);
  void Coordinate();
  absl::Status Save();

  Simulator simulator_;
  Coordinator coordinator_;
  std::vector<std::unique_ptr<Robot>> robots_;
  Mission mission_;
  std::vector<Event> events_;
  std::optional<Store> store_;
  StoreBatch unsaved_;
};

// Runs `plan` until its mission ends or `stop` is requested, and shows progress.
absl::StatusOr<SimulationOutcome> SimulateInProcess(const SimulationPlan& plan, const std::stop_token& stop);

}  // namespace covey
