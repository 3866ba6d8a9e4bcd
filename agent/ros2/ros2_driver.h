// Drives a robot that speaks ROS 2. These two exist only in a build with COVEY_ROS2.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

#include <stop_token>

#include "agent/drivers/stepper.h"
#include "agent/ros2/options.h"

namespace covey {

// Drives with a stepper until the process is told to stop.
using DriveLoop = absl::FunctionRef<absl::Status(Stepper)>;

// Waits until the robot can be driven, and then calls `run` with its profile as its sensors have shown it to be. `run`
// makes a stepper for that, and hands it to the loop.
absl::Status DriveRos2Robot(const Ros2Options& options, const RobotProfile& profile, const std::stop_token& stop,
                            absl::FunctionRef<absl::Status(const RobotProfile&, DriveLoop)> run);

// Listens for five seconds, writes to no topic, and prints what it found. It fails if the robot could not be driven.
absl::Status CheckRos2Robot(const Ros2Options& options, const RobotProfile& profile, bool json,
                            const std::stop_token& stop);

}  // namespace covey
