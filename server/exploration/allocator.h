// Sharing frontiers out among the robots that need a goal. Strategies differ in nothing else.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "server/exploration/view.h"
#include "shared/config/option_table.h"
#include "shared/messages/operator.h"

namespace covey {

// A robot that needs a goal.
struct Bidder {
  Traveller robot;
  CostGrid roads;
  std::vector<View> views;  // One for each frontier that it can get to see.
};

// A frontier that a robot is on its way to see.
struct Claim {
  Point2 target = Point2::Zero();
  double lidar_range_m = 0;
};

class Allocator {
 public:
  virtual ~Allocator() = default;

  // One of its own views for each bidder that has any. `claims` are those of the other robots.
  virtual std::vector<std::optional<View>> Allocate(std::span<const Bidder> bidders, std::span<const Claim> claims,
                                                    const Terrain& terrain) const = 0;
};

// The weights are those of the rrt_exploration package.
struct ClassicOptions {
  double information_radius_m = 1;
  double information_weight = 3;
  double hysteresis_radius_m = 3;
  double hysteresis_gain = 2;

  void Declare(const OptionTable& table);
};

// Unknown area near the frontier less straight-line distance. The best pair of robot and frontier is matched first, and
// the frontiers that the robot will see from there are discounted for the rest (Burgard and others, 2005).
std::unique_ptr<Allocator> MakeClassicAllocator(const ClassicOptions& options);

// Each robot takes the closest frontier by path, whatever the others do (Yamauchi, 1998).
std::unique_ptr<Allocator> MakeNearestAllocator();

}  // namespace covey
