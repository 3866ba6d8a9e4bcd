// A simulation as a real fleet would run: a server, agents and a simulator that talk over gRPC.
#pragma once

#include <absl/status/statusor.h>

#include <stop_token>

#include "cli/simulation/plan.h"

namespace covey {

// Runs `plan` until its mission ends, `stop` is requested or a process dies, and shows progress. Whichever it is, the
// outcome has the maps so far and no process is left.
absl::StatusOr<SimulationOutcome> SimulateWithProcesses(const SimulationPlan& plan, const std::stop_token& stop);

}  // namespace covey
