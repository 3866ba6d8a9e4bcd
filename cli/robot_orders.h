// What the commands that give robots orders have in common.
#pragma once

#include <absl/status/statusor.h>

#include <span>
#include <string>
#include <vector>

#include "cli/client/operator_client.h"
#include "shared/config/command_line.h"

namespace covey {

// A flag or a positional argument that takes one robot's name, or any number of them.
Flag AddRobotName(Command command, const std::string& name, std::string& robot, const std::string& help);
Flag AddRobotNames(Command command, const std::string& name, std::vector<std::string>& robots, const std::string& help);

// --timeout, for `AwaitConfirmation`.
inline constexpr double kConfirmationTimeoutS = 5;
void AddTimeoutFlag(Command command, double& timeout_s);

struct Confirmation {
  std::vector<RobotInfo> robots;     // Those that were given the order, as they are now.
  std::vector<RobotInfo> confirmed;  // Those of them that have acted on it.
  absl::Status status;               // An error that names the others.
};

// Waits until each of `ordered` has acted on the orders that it shows or is offline, for at most `timeout_s`.
absl::StatusOr<Confirmation> AwaitConfirmation(const OperatorClient& client, std::span<const RobotInfo> ordered,
                                               double timeout_s);

}  // namespace covey
