#include "server/graph/pose_graph.h"

#include <algorithm>
#include <numeric>

namespace covey {

std::vector<int> FindComponents(const PoseGraph& graph) {
  std::vector<int> parents(graph.poses.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](int node) {
    while (parents[node] != node) node = parents[node] = parents[parents[node]];
    return node;
  };
  for (const Constraint& constraint : graph.constraints) {
    const int from = root(constraint.from);
    const int to = root(constraint.to);
    parents[std::max(from, to)] = std::min(from, to);
  }
  for (int& parent : parents) parent = parents[parent];
  return parents;
}

}  // namespace covey
