// The sensors that feel: a bumper all round the body, and cliff sensors.
#pragma once

#include <functional>
#include <vector>

#include "shared/config/robot_profile.h"

namespace covey {

// A bumper is pressed by what is this near to the body, and a cliff sensor looks at a spot of this radius.
inline constexpr double kTouchM = 0.02;

// The middle of each stretch of the outline that is pressed. All points are in the body frame.
std::vector<Point2> PressedBumpers(const Footprint& footprint, const std::function<bool(const Point2&)>& is_pressed);

}  // namespace covey
