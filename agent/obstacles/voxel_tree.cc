#include "agent/obstacles/voxel_tree.h"

#include <absl/strings/str_format.h>
#include <octomap/OcTree.h>

#include <sstream>

#include "shared/grid/grid.h"

namespace covey {
namespace {

constexpr double kHitProbability = 0.7;
constexpr double kMissProbability = 0.4;
constexpr double kLeastProbability = 0.15;
constexpr double kGreatestProbability = 0.97;
constexpr float kFirmLogOdds = 2.5;  // Three hits.
constexpr double kHoleDepthM = 0.4;

// Keys wrap round, which does no harm in a window so much smaller than their range, and lets the robot drive any
// distance.
octomap::OcTreeKey KeyOf(const Eigen::Vector3d& point, double voxel_m) {
  const auto key = [&](double metres) { return static_cast<octomap::key_type>(FloorToInt(metres / voxel_m) + 0x8000); };
  return {key(point.x()), key(point.y()), key(point.z())};
}

}  // namespace

class VoxelNode : public octomap::OcTreeNode {
 public:
  VoxelNode* child(unsigned index) const { return static_cast<VoxelNode*>(children[index]); }
  bool is_leaf() const { return children == nullptr; }
  // OctoMap leaks this list when it deletes a node whose children have gone.
  void DropChildList() {
    delete[] children;
    children = nullptr;
  }

  Voxel voxel;
};

// It is updated lazily and never pruned, so every leaf is one voxel.
class VoxelTree::Tree : public octomap::OccupancyOcTreeBase<VoxelNode> {
 public:
  explicit Tree(double voxel_m) : OccupancyOcTreeBase(voxel_m) {
    setProbHit(kHitProbability);
    setProbMiss(kMissProbability);
    setClampingThresMin(kLeastProbability);
    setClampingThresMax(kGreatestProbability);
  }

  Tree* create() const override { return new Tree(resolution); }
  std::string getTreeType() const override { return "VoxelTree"; }

  // Returns whether anything is left of `node`.
  bool Sweep(VoxelNode& node, absl::FunctionRef<VoxelFate(const Voxel&, bool)> judge) {
    if (node.is_leaf()) {
      const VoxelFate fate = judge(node.voxel, node.getLogOdds() > kFirmLogOdds);
      if (fate == VoxelFate::kMiss) integrateMiss(&node);
      return fate != VoxelFate::kDelete && isNodeOccupied(node);
    }
    bool is_left = false;
    for (unsigned index = 0; index < 8; ++index) {
      if (node.child(index) == nullptr) continue;
      if (Sweep(*node.child(index), judge)) {
        is_left = true;
      } else {
        deleteNodeChild(&node, index);
      }
    }
    if (!is_left) node.DropChildList();
    return is_left;
  }
};

VoxelTree::VoxelTree(double voxel_m) : tree_(std::make_unique<Tree>(voxel_m)) {}
VoxelTree::VoxelTree(VoxelTree&&) noexcept = default;
VoxelTree& VoxelTree::operator=(VoxelTree&&) noexcept = default;
VoxelTree::~VoxelTree() = default;

void VoxelTree::Hit(const Voxel& hit) {
  constexpr float kAsGoodWithinM = 0.5;
  Voxel& voxel = tree_->updateNode(KeyOf(hit.point.cast<double>(), tree_->getResolution()), true, true)->voxel;
  if (voxel.picture == 0) voxel = hit;
  if (hit.seen_from_m < voxel.seen_from_m + kAsGoodWithinM) voxel.point = hit.point;
  voxel.seen_from_m = std::min(voxel.seen_from_m, hit.seen_from_m);
  voxel.picture = hit.picture;
}

void VoxelTree::Sweep(absl::FunctionRef<VoxelFate(const Voxel&, bool)> judge) {
  if (tree_->getRoot() != nullptr && !tree_->Sweep(*tree_->getRoot(), judge)) tree_->clear();
}

std::string VoxelTree::Encode(std::span<const Point2> floor, std::span<const Point2> holes) const {
  const double voxel_m = tree_->getResolution();
  octomap::OcTree plain(voxel_m);
  for (auto leaf = tree_->begin_leafs(); leaf != tree_->end_leafs(); ++leaf)
    plain.updateNode(leaf.getKey(), true, true);
  for (const Point2& place : floor) plain.updateNode(KeyOf({place.x(), place.y(), -voxel_m / 2}, voxel_m), true, true);
  for (const Point2& place : holes) {
    for (double z = -voxel_m / 2; z > -kHoleDepthM; z -= voxel_m) {
      plain.updateNode(KeyOf({place.x(), place.y(), z}, voxel_m), false, true);
    }
  }
  // OctoMap's own header comes with a message on standard error.
  std::ostringstream bytes;
  bytes << absl::StrFormat("# Octomap OcTree binary file\nid OcTree\nsize %d\nres %.9g\ndata\n", plain.size(), voxel_m);
  plain.writeBinaryData(bytes);
  return bytes.str();
}

}  // namespace covey
