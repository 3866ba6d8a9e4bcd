// Places a person in a scan, even one who is too near to measure: the beams that they stop still say where they are.
#pragma once

#include <optional>

#include "agent/car/person.h"
#include "shared/messages/robot.h"

namespace covey {

struct PersonFit {
  Point2 position = Point2::Zero();
  double radius_m = 0;
  bool is_measured = false;  // No part of them is too near.
};

// The disc near `expected` that best accounts for `scan`, if one does. Positions are in the sensor's frame.
std::optional<PersonFit> FitPerson(const Scan& scan, const Point2& expected, double radius_m);

// How far a beam from the origin along `way` goes before it meets a disc.
std::optional<double> RangeToDisc(const Point2& way, const Point2& centre, double radius_m);

bool IsTooNear(const Scan& scan, size_t beam);

}  // namespace covey
