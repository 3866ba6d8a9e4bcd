// What a simulated building holds, and the file that describes it.
#pragma once

#include <absl/status/statusor.h>

#include <limits>
#include <string>
#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/geometry/pose2.h"
#include "shared/grid/grid.h"

namespace covey {

// An upright cylinder or box. A hole is one that lies below the floor and has its top at zero.
struct Shape {
  static constexpr double kForever = std::numeric_limits<double>::infinity();

  Pose2 world_from_shape;
  Footprint outline;
  double z_min_m = 0;
  double z_max_m = kForever;
  double from_s = 0;
  double until_s = kForever;

  bool ExistsAt(double time_s) const { return from_s <= time_s && time_s < until_s; }
};

// A person who paces a path, there and back, and waits rather than walk into a robot.
struct Walker {
  std::vector<Point2> path;
  double speed_mps = 1;
  double radius_m = 0.25;
};

struct World {
  OccupancyGrid floor;  // Every cell that is not free, and everything off the grid, is solid from floor to ceiling.
  Pose2 world_from_floor;
  std::vector<Shape> shapes;
  std::vector<Walker> walkers;
  std::vector<std::string> warnings;  // From reading the file.
};

// Takes the path of a world file or a map_server map, or the name of a world in configs/worlds.
absl::StatusOr<World> LoadWorld(const std::string& name_or_path);

}  // namespace covey
