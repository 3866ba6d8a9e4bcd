// Drives a robot, or the simulator, that dials the agent and speaks robot.proto.
#pragma once

#include "agent/drivers/stepper.h"
#include "shared/config/robot_profile.h"
#include "shared/rpc/transport.h"

namespace covey {

// `covey.v1.RobotService`, which steps `stepper` once for each frame. What the arguments refer to must outlive it.
Service MakeRobotService(Stepper stepper, const RobotProfile& profile);

// With the stepper that those arguments make.
Service MakeRobotService(Agent& agent, Uplink& uplink, const RobotProfile& profile);
Service MakeRobotService(Agent& agent, Directive directive, const RobotProfile& profile);

}  // namespace covey
