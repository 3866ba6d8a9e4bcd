// What a scan says of the space around the lidar.
#pragma once

#include "shared/messages/robot.h"

namespace covey {

// Infinite for a beam that met nothing, the least range for one that met something nearer, and NaN for one that says
// nothing.
double RangeOf(const Scan& scan, size_t beam);

// Whether a point in the sensor's frame is between the first beam and the last, at any range.
bool IsInSector(const Scan& scan, const Point2& point);

// Whether the beams on both sides of a point, which is in the sensor's frame, went more than `beyond_m` past it.
bool SeesPast(const Scan& scan, const Point2& point, double beyond_m);

}  // namespace covey
