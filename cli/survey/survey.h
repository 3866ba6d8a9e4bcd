// What an agent would make of one cloud, or of a saved octree.
#pragma once

#include <absl/status/statusor.h>

#include <optional>
#include <string>
#include <vector>

#include "agent/obstacles/options.h"
#include "cli/survey/octree_file.h"
#include "shared/config/robot_profile.h"
#include "shared/grid/grid.h"
#include "shared/messages/obstacles.h"
#include "shared/messages/robot.h"

namespace covey {

// In the body frame for a cloud, and in its own for an octree.
struct FloorSurvey {
  std::vector<Obstacle> obstacles;
  OccupancyGrid floor;  // Free where floor was seen and is in no obstacle.
};

// The field of view and size of the picture that `cloud` is, as far as its points show them.
CameraProfile CameraOf(const DepthCloud& cloud);

// `cloud` must be usable, and `robot` must have its camera.
FloorSurvey SurveyCloud(const DepthCloud& cloud, const RobotProfile& robot, const ObstacleOptions& options);

// The height of the top of the floor, which is the lowest of the well filled layers.
std::optional<double> FindFloorLevel(const OctreeFile& octree);

absl::StatusOr<FloorSurvey> SurveyOctree(const OctreeFile& octree, double floor_m, double robot_height_m,
                                         const ObstacleOptions& options);

}  // namespace covey
