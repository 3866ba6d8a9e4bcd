// Robots, for scripts and for people.
#pragma once

#include <span>
#include <string>

#include "cli/output/json.h"
#include "shared/messages/operator.h"

namespace covey {

// Whether it has acted on all its orders.
inline bool HasConfirmed(const RobotInfo& robot) { return robot.confirmed_revision >= robot.orders.revision; }

Json ToJson(std::span<const RobotInfo> robots);

// A table with a row for each.
std::string Describe(std::span<const RobotInfo> robots);
// The same with fewer columns, to fit a narrow screen.
std::string Summarise(std::span<const RobotInfo> robots);

}  // namespace covey
