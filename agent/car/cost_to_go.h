// Hybrid A*'s guess at the rest of the way.
#pragma once

#include "agent/car/car_map.h"
#include "agent/car/target.h"
#include "shared/search/grid_search.h"

namespace covey {

// The way that the car's centre would take round the obstacles, and the turn that sets out on it. It can be too high.
class CostToGo {
 public:
  // `map` must outlive it.
  CostToGo(const CarMap& map, const CarTarget& target, double reverse_cost);

  // In metres of open floor; `kUnreachable` if there is no way.
  double From(const Pose2& pose);

 private:
  // The bearing of the way from `cell`, over about a car's length.
  double Downhill(Cell cell);

  const CarShape* car_;
  CarTarget target_;
  double reverse_cost_;
  CostField field_;
  Grid<float> downhill_;  // NaN until it is asked for.
};

}  // namespace covey
