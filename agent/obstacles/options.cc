#include "agent/obstacles/options.h"

namespace covey {

void ObstacleOptions::Declare(const OptionTable& table) {
  table.Add("use_depth", use_depth, "Keep clear of what the depth cameras see.");
  table.Add("use_lidar", use_lidar, "Keep clear of what the lidars see. They localise the robot either way.");
  table.Add("voxel_m", voxel_m, 0.02, 0.2, "The side of the octree's voxels. A change empties the octree.");
  table.Add("range_m", range_m, 2, 6, "The octree reaches this far to each side. A change empties it.");
  table.Add("min_height_m", min_height_m, 0.01, 0.5, "The robot drives over what is lower than this.");
  table.Add("min_drop_m", min_drop_m, 0.03, 2, "Floor that is lower than this is a hole.");
  table.Add("headroom_m", headroom_m, 0, 1, "The robot drives under what is this far above it.");
  table.Add("depth_noise_m", depth_noise_m, 0, 0.02,
            "The standard deviation of a depth of 1 m. It grows with the square of the depth.");
  table.Add("level_floor", level_floor, "Correct a mount that is a few degrees out from the floor in each picture.");
  table.Add("look_first", look_first, "Drive only over floor that a camera has seen, once away from the start.");
}

}  // namespace covey
