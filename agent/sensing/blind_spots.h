// Stand-ins for what may be where none of the robot's lidars looks. All are in the local frame.
#pragma once

#include <span>
#include <vector>

#include "agent/sensing/neighbours.h"
#include "shared/config/robot_profile.h"

namespace covey {

// Points on the unseen parts of the outlines of `robots`.
std::vector<Point2> UnseenOutlines(std::span<const NearbyRobot> robots, const Pose2& local_from_body,
                                   std::span<const LidarProfile> lidars);

// Points `gap_m` off the unseen parts of the robot's own outline. When it starts, anything may be that near.
std::vector<Point2> UnseenSurround(const RobotProfile& profile, const Pose2& local_from_body, double gap_m);

}  // namespace covey
