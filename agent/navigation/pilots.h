// Chooses who steers, by the robot's drive and the options.
#pragma once

#include <memory>

#include "agent/control/local_planner.h"
#include "agent/control/pilot.h"
#include "agent/navigation/options.h"
#include "shared/config/robot_profile.h"

namespace covey {

// Each `profile` is in the body frame, not `AboutAxle`, and has its top speeds cut down to the speed limit.

std::unique_ptr<LocalPlanner> MakeLocalPlanner(const NavigationOptions& options, const RobotProfile& profile);

std::unique_ptr<Pilot> MakePilot(const NavigationOptions& options, const RobotProfile& profile,
                                 const Situation& at_start);

}  // namespace covey
