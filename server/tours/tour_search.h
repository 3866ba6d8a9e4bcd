// Sharing stops out among robots as tours, so that the last robot finishes soon.
#pragma once

#include <cstdint>
#include <vector>

#include "shared/grid/grid.h"

namespace covey {

struct TourStop {
  float work_s = 0;     // Spent there.
  float haste = 0;      // What each second until it is reached costs, in seconds.
  float put_off_s = 0;  // What it costs to leave it out.
  float floor_m2 = 0;   // What is then left unseen.
};

struct TourProblem {
  std::vector<TourStop> stops;
  Grid<float> from_robot_s;  // A row for each robot and a column for each stop.
  Grid<float> between_s;     // A row and a column for each stop.
  float may_put_off_m2 = 0;
  double thrift = 0;  // From 0, when only the longest tour counts, to 1, when only the total does.
};

using Tour = std::vector<int>;    // Stops, in order. It ends at the last.
using Tours = std::vector<Tour>;  // One for each robot.

// Adds the stops that `tours` lacks, and improves them by simulated annealing. A stop that is in no tour of the result
// has been put off.
Tours ImproveTours(const TourProblem& problem, Tours tours, uint64_t seed);

}  // namespace covey
