// What it costs a robot's centre to cross each cell of a map.
#pragma once

#include <cstdint>
#include <optional>

#include "shared/grid/grid.h"

namespace covey {

// A metre across a cell of value `c` costs 1 + c / kCostPerMetre. A cell of `kBlocked` cannot be entered.
using CostGrid = Grid<uint8_t>;

inline constexpr uint8_t kBlocked = 255;
inline constexpr int kCostPerMetre = 16;

inline bool IsOpen(const CostGrid& costs, Cell cell) { return costs.ValueOr(cell, kBlocked) != kBlocked; }

// How cost falls away from obstacles. Distances are clearances, from the robot's centre to the obstacle.
struct Inflation {
  double blocked_m = 0.2;  // Any less is blocked.
  double decay_m = 0.1;    // The penalty falls by a factor of e in this distance...
  double peak = 4;         // ...from this many extra metres for each metre, at `blocked_m`. At most 15.

  // The clearance from which there is no penalty: the least limit to give the distance transform.
  double Reach() const;
};

CostGrid Inflate(const Grid<float>& clearance_m, const Inflation& inflation);

// The open cell nearest to `point`, if there is one within `radius_m`. It may be beyond a thin wall if the radius
// exceeds `Inflation::blocked_m`.
std::optional<Cell> NearestOpenCell(const CostGrid& costs, const Point2& point, double radius_m);

}  // namespace covey
