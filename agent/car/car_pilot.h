// Takes a car to one goal.
#pragma once

#include <memory>

#include "agent/car/options.h"
#include "agent/control/local_planner.h"
#include "agent/control/pilot.h"
#include "agent/control/recovery.h"

namespace covey {

// The pilot plans the next part of the route about once a second, but sees a turn of several moves through while it
// stays clear. With no path it waits, backs up for a better view, forgets what may be stale, and gives up. `profile` is
// as it was read, and each situation must have a `floor`.
std::unique_ptr<Pilot> MakeCarPilot(const CarOptions& options, const GoalTolerance& tolerance,
                                    const RecoveryOptions& recovery, const RobotProfile& profile,
                                    std::unique_ptr<LocalPlanner> local_planner);

}  // namespace covey
