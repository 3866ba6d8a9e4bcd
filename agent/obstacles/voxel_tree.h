// The rolling OctoMap of the surfaces near the robot, in its local frame. A voxel that becomes free is deleted, so the
// tree is only as large as what is there.
#pragma once

#include <absl/functional/function_ref.h>

#include <Eigen/Core>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "shared/geometry/pose2.h"

namespace covey {

struct Voxel {
  // Where in the voxel the surface is. Its centre would be seen past whenever the surface is thin or slants away.
  Eigen::Vector3f point = Eigen::Vector3f::Zero();
  float seen_from_m = 0;  // The least range at which it has been hit.
  uint32_t picture = 0;   // The last to hit it.
};

enum class VoxelFate : uint8_t { kKeep, kMiss, kDelete };

class VoxelTree {
 public:
  explicit VoxelTree(double voxel_m);
  VoxelTree(VoxelTree&&) noexcept;
  VoxelTree& operator=(VoxelTree&&) noexcept;
  ~VoxelTree();

  void Hit(const Voxel& hit);
  // Shows `judge` each voxel, and whether it has been hit often enough to be sure of it.
  void Sweep(absl::FunctionRef<VoxelFate(const Voxel&, bool is_firm)> judge);

  // An OctoMap `.bt` file, with the layer beneath zero occupied at `floor`, and free space going down at `holes`.
  std::string Encode(std::span<const Point2> floor, std::span<const Point2> holes) const;

 private:
  class Tree;

  std::unique_ptr<Tree> tree_;
};

}  // namespace covey
