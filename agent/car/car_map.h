// Where a car's true outline fits on a grid, and how comfortably.
#pragma once

#include <cstdint>
#include <vector>

#include "agent/car/car_shape.h"
#include "shared/search/cost_grid.h"

namespace covey {

// What the outline is kept away from.
enum class Avoid : uint8_t { kObstacles, kObstaclesAndUnseenFloor };

// Distances are to the centres of cells. Nothing fits off the grid.
class CarMap {
 public:
  // The cells of `floor` should be `car.cell_m()` wide.
  CarMap(const OccupancyGrid& floor, CarShape car);

  // From the outline to the nearest thing to avoid, or `limit_m` if that is less. A low limit saves time. A post
  // just inside the outline may count as being as far outside it, so a path must be checked in short strides.
  double GapAt(const Pose2& pose, Avoid avoid, double limit_m) const;
  // From `point`; exact up to half of the car's width and a little more.
  double DistanceAt(const Point2& point, Avoid avoid) const;
  // Whether a disc about `point` that is as wide as the car is clear.
  bool HasRoomAt(const Point2& point, Avoid avoid) const;
  // The extra metres that each metre costs here, for being near an obstacle.
  double DiscomfortAt(const Pose2& pose) const;

  const CarShape& car() const { return car_; }
  // The same discomfort, for the car's centre whichever way it faces, in coarser cells.
  const CostGrid& centre_costs() const { return centre_costs_; }

 private:
  const Grid<float>& DistancesTo(Avoid avoid) const {
    return avoid == Avoid::kObstacles ? to_obstacle_m_ : to_unseen_m_;
  }
  double LeastAtDiscs(const Grid<float>& distances_m, const Pose2& pose) const;
  double DiscomfortOf(double clearance_m) const;

  CarShape car_;
  std::vector<Point2> discs_;  // In a row that covers the outline.
  double disc_radius_m_ = 0;
  double disc_depth_m_ = 0;  // Whatever is nearer than this to the centre of a disc is inside the outline.
  double centre_depth_m_ = 0;
  Grid<float> to_obstacle_m_;
  Grid<float> to_unseen_m_;
  CostGrid centre_costs_;
};

}  // namespace covey
