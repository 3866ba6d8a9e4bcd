// Which of the floor round a car it has seen or stood on. A car turns round in several moves, most of them blind, so it
// needs to know this over many lengths.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "agent/car/car_shape.h"
#include "shared/grid/grid.h"
#include "shared/messages/robot.h"

namespace covey {

// How far from a car its memory of obstacles must reach.
double MemoryRangeFor(const CarShape& car);

// All is in the local frame, and about the rear axle.
class KnownFloor {
 public:
  // A rim round the body at the first frame is taken to be free.
  explicit KnownFloor(const RobotProfile& profile);

  // `obstacles` are all that the car remembers. Where one is forgotten the floor is unknown until it is seen again.
  // Returns the edge of the unknown floor that is near the body and out of the scans' view.
  std::vector<Point2> Update(const SensorFrame& frame, const Pose2& local_from_axle, std::span<const Point2> obstacles);

  // Takes a little more of the floor straight behind where the car was switched on to be free, for one that cannot
  // leave otherwise. It does nothing off that line, or once the car has driven away forwards.
  void TrustBehindStart();

  // It reaches at least `MemoryRangeFor` from the car, each way.
  const OccupancyGrid& grid() const { return grid_; }

 private:
  void KeepAround(const Point2& position);
  void MarkFree(const Pose2& pose, double rim_m);
  void MarkSeen(const Scan& scan);
  std::vector<Point2> BlindEdge(const SensorFrame& frame) const;

  CarShape car_;
  OccupancyGrid grid_;
  std::vector<Cell> occupied_;
  Pose2 local_from_axle_;
  std::optional<Pose2> start_;
  bool has_left_start_ = false;
};

// How far a car backs at one try, when it is stuck.
double BackUpDistanceFor(const CarShape& car);

// The part of `grid` from `first`, unknown where that is off it.
OccupancyGrid WindowOf(const OccupancyGrid& grid, Cell first, int side);

}  // namespace covey
