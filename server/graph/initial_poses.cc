#include "server/graph/initial_poses.h"

#include <Eigen/SparseCholesky>
#include <complex>

namespace covey {
namespace {

// Headings and positions are both complex numbers, so that a turn is a product and no angle needs unwrapping.
using Complex = std::complex<double>;

// Says that the value at a constraint's `to` is `factor` times that at its `from`, plus `offset`.
struct Equation {
  Complex factor = 1;
  Complex offset = 0;
  double weight = 0;
};

// There is one equation for each constraint. The first node of each connected part is `anchor`.
Eigen::VectorXcd SolveLeastSquares(const PoseGraph& graph, const std::vector<Equation>& equations, Complex anchor) {
  const std::vector<int> components = FindComponents(graph);
  const auto size = static_cast<int>(graph.poses.size());
  std::vector<Eigen::Triplet<Complex>> entries;
  Eigen::VectorXcd right = Eigen::VectorXcd::Zero(size);
  for (int node = 0; node < size; ++node) {
    if (components[node] != node) continue;
    entries.emplace_back(node, node, 1);
    right[node] = anchor;
  }
  for (size_t i = 0; i < equations.size(); ++i) {
    const Constraint& constraint = graph.constraints[i];
    if (constraint.from == constraint.to) continue;
    const auto terms = {std::pair(constraint.to, Complex(1)), std::pair(constraint.from, -equations[i].factor)};
    for (const auto& [row, row_factor] : terms) {
      if (components[row] == row) continue;
      const Complex weight = equations[i].weight * std::conj(row_factor);
      right[row] += weight * equations[i].offset;
      for (const auto& [column, factor] : terms) {
        if (components[column] == column) {
          right[row] -= weight * factor * anchor;
        } else {
          entries.emplace_back(row, column, weight * factor);
        }
      }
    }
  }
  Eigen::SparseMatrix<Complex> normal(size, size);
  normal.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<Complex>> factors(normal);
  if (factors.info() != Eigen::Success) return Eigen::VectorXcd::Constant(size, anchor);
  return factors.solve(right);
}

}  // namespace

void InitializePoses(PoseGraph& graph) {
  constexpr double kLeastWeight = 1e-9;
  std::vector<Equation> equations;
  for (const Constraint& constraint : graph.constraints) {
    equations.push_back({.factor = std::polar(1.0, constraint.from_from_to.yaw()),
                         .weight = constraint.information(2, 2) + kLeastWeight});
  }
  const Eigen::VectorXcd headings = SolveLeastSquares(graph, equations, 1);

  equations.clear();
  for (const Constraint& constraint : graph.constraints) {
    const Complex step(constraint.from_from_to.x(), constraint.from_from_to.y());
    equations.push_back({.offset = std::polar(1.0, std::arg(headings[constraint.from])) * step,
                         .weight = constraint.information(0, 0) + constraint.information(1, 1) + kLeastWeight});
  }
  const Eigen::VectorXcd positions = SolveLeastSquares(graph, equations, 0);

  for (int node = 0; node < positions.size(); ++node) {
    graph.poses[node] = Pose2(positions[node].real(), positions[node].imag(), std::arg(headings[node]));
  }
}

}  // namespace covey
