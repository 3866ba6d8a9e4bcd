// Drives a robot, or the simulator, that dials the agent and speaks robot.proto.
#pragma once

#include "agent/agent.h"
#include "agent/uplink/uplink.h"
#include "shared/config/robot_profile.h"
#include "shared/rpc/transport.h"

namespace covey {

// `covey.v1.RobotService`, which steps `agent` once for each frame. The arguments must outlive it.
Service MakeRobotService(Agent& agent, Uplink& uplink, const RobotProfile& profile);

// The same for a robot that has no server, and does as `directive` says for as long as it runs.
Service MakeRobotService(Agent& agent, Directive directive, const RobotProfile& profile);

}  // namespace covey
