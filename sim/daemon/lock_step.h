// Runs a simulator against agents in other processes.
#pragma once

#include <optional>
#include <span>
#include <stop_token>

#include "shared/pki/credentials.h"
#include "shared/rpc/address.h"
#include "sim/simulator.h"

namespace covey {

// Each step waits for every linked agent's reply. A body whose agent has dropped out brakes while the others go on.
// `speed` is the most simulated seconds in a real one; with none, only the CPU and the server set the pace. Returns
// once `stop` is requested. `drivers` has one for each agent, or is empty.
void RunInLockStep(Simulator& simulator, std::span<const Address> agents, std::optional<double> speed,
                   const std::stop_token& stop, std::span<const Tls> drivers = {});

}  // namespace covey
