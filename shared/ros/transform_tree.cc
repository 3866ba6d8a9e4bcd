#include "shared/ros/transform_tree.h"

#include <algorithm>

#include "shared/ros/limits.h"

namespace covey {

bool IsOdometryFrame(std::string_view frame) {
  const std::string_view name = frame.substr(frame.rfind('/') + 1);
  return name.starts_with("odom") || name.ends_with("_odom");
}

void TransformTree::Add(const RosTfMessage& message) {
  for (const RosTransformStamped& one : message.transforms) {
    const std::string child = FrameName(one.child_frame_id);
    const std::optional<Eigen::Isometry3d> parent_from_child =
        IsometryOf(one.transform.translation, one.transform.rotation);
    if (parent_from_child && (edges_.size() < kMaxRosFrames || edges_.contains(child))) {
      edges_[child] = {FrameName(one.header.frame_id), *parent_from_child};
    }
  }
}

std::optional<Eigen::Isometry3d> TransformTree::Find(const std::string& a, const std::string& b,
                                                     bool through_odometry) const {
  const std::vector<Edge> above_b = Ancestry(b);
  for (const Edge& above_a : Ancestry(a)) {
    if (!through_odometry && IsOdometryFrame(above_a.parent)) break;
    const auto shared = std::ranges::find(above_b, above_a.parent, &Edge::parent);
    if (shared != above_b.end()) return above_a.parent_from_child.inverse() * shared->parent_from_child;
  }
  return std::nullopt;
}

std::optional<std::string> TransformTree::BodyAbove(const std::string& frame) const {
  const std::vector<Edge> above = Ancestry(frame);
  for (size_t i = 1; i < above.size(); ++i) {
    if (IsOdometryFrame(above[i].parent)) return above[i - 1].parent;
  }
  return std::nullopt;
}

std::vector<TransformTree::Edge> TransformTree::Ancestry(const std::string& frame) const {
  constexpr size_t kDeepest = 64;  // It ends a cycle.
  std::vector<Edge> above = {{frame, Eigen::Isometry3d::Identity()}};
  for (auto edge = edges_.find(frame); edge != edges_.end() && above.size() < kDeepest;
       edge = edges_.find(edge->second.parent)) {
    above.push_back({edge->second.parent, edge->second.parent_from_child * above.back().parent_from_child});
  }
  return above;
}

}  // namespace covey
