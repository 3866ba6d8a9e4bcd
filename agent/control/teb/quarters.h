// The obstacles that press on a body. One for each quarter of it lets a band feel both sides of a door at both ends.
#pragma once

#include <array>

#include "agent/control/local/gap_field.h"

namespace covey {

// In the body frame.
struct Nearest {
  double gap_m = 0;
  Point2 point = Point2::Zero();
  Point2 away = Point2::Zero();  // The derivative of the gap by the point.
};

// A gap is `reach_m` where there is nothing nearer. An obstacle beside another quarter counts as farther by the way
// from there to this one, which keeps each gap continuous as it passes.
std::array<Nearest, 4> NearestByQuarter(const GapField& field, const Pose2& local_from_body, double reach_m);

}  // namespace covey
