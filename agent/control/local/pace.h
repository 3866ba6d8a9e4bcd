// How fast the robot may go.
#pragma once

#include "agent/control/local/gap_field.h"
#include "agent/control/local_planner.h"

namespace covey {

// False if the odometry is not finite, or the robot is going so much faster than it may that it should only brake.
bool IsUnderControl(const BodyState& state, const DriveLimits& drive);

// In the given gear and under the problem's speed limit. Never negative.
double TopSpeed(const LocalProblem& problem, const DriveLimits& drive, bool reversing);

// What a manoeuvre must keep from obstacles: the gate's margin, or failing that nearly what the robot has now.
double GapToKeep(const GapField& field, const LocalProblem& problem);

// `command`, slowed along its own curve until it is within every limit, and the true footprint can follow it for one
// period and then stop with the margin that its speed calls for. The gate would see to safety, but may bend the curve.
Twist2 Paced(const Twist2& command, const LocalProblem& problem, const DriveLimits& drive, const BodyOutline& outline);

}  // namespace covey
