#include "sim/daemon/lock_step.h"

#include <algorithm>
#include <chrono>
#include <vector>

#include "shared/process/stop_signal.h"
#include "sim/daemon/agent_link.h"

namespace covey {
namespace {

using std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Time lost beyond this is not made up, or a stall would be followed by a burst.
constexpr Seconds kMaxCatchUp(0.05);

// Returns whether any agent took part.
bool Step(Simulator& simulator, std::span<AgentLink> links, bool wait_for_server) {
  bool any = false;
  for (size_t robot = 0; robot < links.size(); ++robot) {
    if (!links[robot].Poll()) continue;
    links[robot].Send(simulator.Sense(robot), wait_for_server);
    any = true;
  }
  std::vector<DriveCommand> commands;
  for (AgentLink& link : links) commands.push_back(link.Receive());
  simulator.Step(commands);
  return any;
}

}  // namespace

void RunInLockStep(Simulator& simulator, std::span<const Address> agents, std::optional<double> speed,
                   const std::stop_token& stop, std::span<const Tls> drivers) {
  std::vector<AgentLink> links;
  for (size_t i = 0; i < agents.size(); ++i) links.emplace_back(agents[i], stop, drivers.empty() ? Tls() : drivers[i]);
  for (const AgentLink& link : links) link.AwaitDial();

  const auto began = steady_clock::now();
  Seconds due(0);
  while (!stop.stop_requested()) {
    const bool attended = Step(simulator, links, /*wait_for_server=*/!speed);
    if (speed) {
      const Seconds now = steady_clock::now() - began;
      due = std::max(due, now - kMaxCatchUp) + Seconds(Simulator::kStepS / *speed);
      SleepFor(due - now, stop);
    } else if (!attended) {
      SleepFor(Seconds(Simulator::kStepS), stop);
    }
  }
}

}  // namespace covey
