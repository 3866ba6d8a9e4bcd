#include "server/graph/uncertainty.h"

#include <limits>
#include <queue>

namespace covey {
namespace {

// An error of yaw counts as the displacement that it causes at this distance.
constexpr double kLeverM = 5;

}  // namespace

GraphUncertainty::GraphUncertainty(const PoseGraph& graph) : poses_(graph.poses), links_(graph.poses.size()) {
  const Eigen::Matrix3d least_information = Invert(Covariance(100, kPi));
  covariances_.reserve(graph.constraints.size());
  for (const Constraint& constraint : graph.constraints) {
    const int index = static_cast<int>(covariances_.size());
    const Eigen::Matrix3d adjoint = Adjoint(poses_[constraint.to]);
    covariances_.emplace_back(adjoint * Invert(constraint.information + least_information) * adjoint.transpose());
    links_[constraint.from].push_back({constraint.to, index});
    links_[constraint.to].push_back({constraint.from, index});
  }
}

std::vector<std::optional<UncertainPose>> GraphUncertainty::Locate(int target) const {
  // A covariance in the graph's frame, summed against `metric`, is the target's mean squared displacement.
  const Eigen::Matrix3d adjoint = Adjoint(poses_[target].Inverse());
  const Eigen::Matrix3d metric = adjoint.transpose() * Covariance(1, kLeverM) * adjoint;

  std::vector<double> costs(poses_.size(), std::numeric_limits<double>::infinity());
  std::vector<Eigen::Matrix3d> sums(poses_.size(), Eigen::Matrix3d::Zero());
  std::vector<std::optional<UncertainPose>> located(poses_.size());
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  open.emplace(costs[target] = 0, target);
  while (!open.empty()) {
    const int node = open.top().second;
    open.pop();
    if (located[node]) continue;
    located[node] = UncertainPose{poses_[node].Inverse() * poses_[target], adjoint * sums[node] * adjoint.transpose()};
    for (const auto [neighbour, constraint] : links_[node]) {
      if (located[neighbour]) continue;
      const double cost = costs[node] + covariances_[constraint].cwiseProduct(metric).sum();
      if (!(cost < costs[neighbour])) continue;
      sums[neighbour] = sums[node] + covariances_[constraint];
      open.emplace(costs[neighbour] = cost, neighbour);
    }
  }
  return located;
}

}  // namespace covey
