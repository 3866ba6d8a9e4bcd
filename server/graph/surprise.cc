#include "server/graph/surprise.h"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>
#include <array>
#include <limits>
#include <set>
#include <utility>

#include "server/graph/residual.h"
#include "shared/geometry/uncertain_pose.h"

namespace covey {
namespace {

// The constraint's two nodes, each with the derivative of the error by it.
std::array<std::pair<int, Eigen::Matrix3d>, 2> JacobiansOf(const PoseGraph& graph, const Constraint& constraint) {
  const Residual residual(graph.poses[constraint.from].AsVector(), graph.poses[constraint.to].AsVector(),
                          constraint.from_from_to);
  return {{{constraint.from, residual.ByFrom()}, {constraint.to, residual.ByTo()}}};
}

}  // namespace

struct SurpriseGauge::Factors {
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> of_information;
  Eigen::VectorXd diagonal;
  std::vector<Eigen::Vector3d> scratch;  // All zero between calls.
};

SurpriseGauge::SurpriseGauge(const PoseGraph& graph)
    : graph_(&graph), components_(FindComponents(graph)), factors_(std::make_unique<Factors>()) {
  std::vector<Eigen::Triplet<double>> entries;
  const auto add = [&](int row, int column, const Eigen::Matrix3d& block) {
    for (int i = 0; i < 9 && row >= column; ++i) entries.emplace_back(3 * row + i % 3, 3 * column + i / 3, block(i));
  };
  for (const Constraint& constraint : graph.constraints) {
    const auto jacobians = JacobiansOf(graph, constraint);
    for (const auto& [row, left] : jacobians) {
      for (const auto& [column, right] : jacobians) add(row, column, left.transpose() * constraint.information * right);
    }
  }
  // Each part is tied down at one pose. How firmly makes no difference to one pose as seen from another.
  const auto size = static_cast<int>(graph.poses.size());
  for (int node = 0; node < size; ++node) {
    if (components_[node] == node) add(node, node, 1e6 * Eigen::Matrix3d::Identity());
  }
  Eigen::SparseMatrix<double> information(3 * size, 3 * size);
  information.setFromTriplets(entries.begin(), entries.end());
  factors_->of_information.compute(information);
  factors_->diagonal = factors_->of_information.vectorD();
  factors_->scratch.assign(information.cols(), Eigen::Vector3d::Zero());
}

SurpriseGauge::~SurpriseGauge() = default;

Eigen::Matrix3d SurpriseGauge::CovarianceAcross(const Constraint& constraint) const {
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();
  if (factors_->of_information.info() != Eigen::Success) return covariance;
  // This is the forward half of a solve. Its right side is so sparse that only a few columns of the factor take part.
  const auto& order = factors_->of_information.permutationP().indices();
  const Eigen::SparseMatrix<double>& lower = factors_->of_information.matrixL().nestedExpression();
  std::vector<Eigen::Vector3d>& rows = factors_->scratch;
  std::set<int> due;
  for (const auto& [node, jacobian] : JacobiansOf(*graph_, constraint)) {
    for (int i = 0; i < 3; ++i) {
      rows[order[3 * node + i]] += jacobian.col(i);
      due.insert(order[3 * node + i]);
    }
  }
  while (!due.empty()) {
    const int column = due.extract(due.begin()).value();
    const Eigen::Vector3d row = std::exchange(rows[column], Eigen::Vector3d::Zero());
    covariance += row * row.transpose() / factors_->diagonal[column];
    Eigen::SparseMatrix<double>::InnerIterator entry(lower, column);
    if (entry) due.insert(entry.index());  // Its parent in the elimination tree, whose ancestors include the rest.
    for (; entry; ++entry) rows[entry.index()] -= entry.value() * row;
  }
  return covariance;
}

Surprise SurpriseGauge::OfOutsider(const Constraint& constraint) const {
  if (components_[constraint.from] != components_[constraint.to]) return {0, std::numeric_limits<double>::max()};
  const Eigen::LDLT<Eigen::Matrix3d> spread(Invert(constraint.information) + CovarianceAcross(constraint));
  const Eigen::Vector3d error = graph_->ErrorOf(constraint);
  return {error.dot(spread.solve(error)), spread.vectorD().array().abs().log().sum()};
}

double SurpriseGauge::OfMember(const Constraint& constraint) const {
  // Where nothing else has a say, both the error and the difference are zero, but for rounding.
  constexpr double kRounding = 1e-6;
  const Eigen::Matrix3d spread = (1 + kRounding) * Invert(constraint.information) - CovarianceAcross(constraint);
  const Eigen::Vector3d error = graph_->ErrorOf(constraint);
  return error.dot(spread.ldlt().solve(error));
}

}  // namespace covey
