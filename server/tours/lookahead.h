// Planning the rest of a mission as one tour of frontiers for each robot.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "server/tours/hidden_floor.h"
#include "server/tours/options.h"
#include "server/tours/peek.h"
#include "server/tours/tour_search.h"

namespace covey {

struct Tourist {
  Traveller robot;
  std::optional<Point2> target;  // Of the goal that it has.
  std::vector<Point2> tour;      // The last that was planned for it.
  std::vector<Point2> refused;   // Frontiers that it has no view of.
};

struct Prospects {
  std::vector<Opening> openings;
  size_t roomy = 0;     // The openings after this many are so tight that there is seldom any floor behind them.
  double known_m2 = 0;  // The floor that has been mapped.
};

struct Itinerary {
  Tour openings;             // Empty if the robot is not needed.
  std::optional<Peek> peek;  // At the first opening, unless the robot's goal is for that already.
};

// Whether `point` is on that stretch of frontier.
bool IsOn(const Opening& opening, const Point2& point);

// One for each tourist.
std::vector<Itinerary> PlanItineraries(std::span<const Tourist> tourists, const Prospects& prospects,
                                       const Sketch& sketch, const LookaheadOptions& options, uint64_t seed);

}  // namespace covey
