// OctoMap's binary `.bt` files. Its own reader follows a damaged one until the stack or the memory runs out.
#pragma once

#include <absl/status/statusor.h>

#include <Eigen/Core>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

// A cube of voxels that are all alike. Voxel (0, 0, 0) has its least corner at the origin.
struct OctreeLeaf {
  Eigen::Vector3i first;
  int side = 1;
  bool is_occupied = false;  // Otherwise it is free.
};

struct OctreeFile {
  double voxel_m = 0;
  std::vector<OctreeLeaf> leaves;
};

// Whether `bytes` begin as any of OctoMap's files do.
bool IsOctree(std::string_view bytes);

// `name` is for errors.
absl::StatusOr<OctreeFile> ParseOctree(std::string_view bytes, const std::string& name);

}  // namespace covey
