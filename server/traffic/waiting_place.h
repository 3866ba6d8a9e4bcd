// Where a robot can stand while others go by. The search covers only the floor round the robot.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "server/traffic/roads.h"

namespace covey {

// Another robot, as the one that looks for a place must treat it.
struct Passer {
  const Traveller* robot = nullptr;
  bool has_right_of_way = true;  // The place must be off its route. Otherwise that is only worth a few metres.
  bool makes_room = false;       // The way there may lead through it, at a price.
};

struct WayAside {
  std::vector<Point2> route;  // From the robot to the place; empty if there is none.
  double cost_m = HUGE_VAL;   // In metres of open floor.
};

// The place that is easiest to get to, or with the `mouth` of a lane ahead, that is handiest for going in afterwards.
WayAside FindWaitingPlace(const Traveller& robot, std::span<const Passer> others, const std::optional<Point2>& mouth,
                          const Terrain& terrain, const TrafficOptions& options);

}  // namespace covey
