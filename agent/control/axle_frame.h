// Navigation works in a frame at the point that the robot turns about. A car's is the middle of its rear axle; for
// other drives it is the body frame, and nothing here changes anything.
#pragma once

#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"

namespace covey {

// So `local_from_axle = local_from_body * BodyFromAxle(drive)`.
Pose2 BodyFromAxle(const DriveLimits& drive);

// The same robot, with its outline and its sensors given in the axle's frame.
RobotProfile AboutAxle(RobotProfile profile);

// Likewise a frame. `drive` is from the profile as it was read.
SensorFrame AboutAxle(SensorFrame frame, const DriveLimits& drive);

// What to send the robot so that its axle has `velocity`. `drive` is from the profile as it was read. A car does not
// turn more tightly than it can, and when told to stand keeps its wheels at `steering_angle`.
DriveCommand CommandFor(const Twist2& velocity, double steering_angle, const DriveLimits& drive);

}  // namespace covey
