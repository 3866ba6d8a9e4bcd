// Where a robot's frames are, as /tf and /tf_static say. It keeps no history, since it serves for mounts.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "shared/ros/geometry.h"

namespace covey {

// Whether `frame` is named as the fixed frame of odometry is (REP 105), with or without a robot's prefix.
bool IsOdometryFrame(std::string_view frame);

class TransformTree {
 public:
  // Ignores a transform that cannot be right, and frames beyond the limit.
  void Add(const RosTfMessage& message);

  // `a_from_b`. The way through odometry's frame is taken only if `through_odometry`.
  std::optional<Eigen::Isometry3d> Find(const std::string& a, const std::string& b, bool through_odometry = true) const;

  // `frame`, or the one above it, whose parent is odometry's frame.
  std::optional<std::string> BodyAbove(const std::string& frame) const;

 private:
  struct Edge {
    std::string parent;
    Eigen::Isometry3d parent_from_child;
  };

  // `frame` and those above it, each with the pose of `frame` in it.
  std::vector<Edge> Ancestry(const std::string& frame) const;

  std::map<std::string, Edge> edges_;  // By child.
};

}  // namespace covey
