#include "server/graph/optimizer.h"

#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/sized_cost_function.h>
#include <ceres/solver.h>

#include <Eigen/Cholesky>
#include <deque>

#include "server/graph/residual.h"

namespace covey {
namespace {

using Jacobian = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;

// A matrix whose transpose, times itself, is `information`.
Eigen::Matrix3d SquareRoot(const Eigen::Matrix3d& information) {
  const Eigen::LDLT<Eigen::Matrix3d> factors(information);
  const Eigen::Matrix3d upper = factors.matrixU();
  const Eigen::Matrix3d permutation = factors.transpositionsP() * Eigen::Matrix3d::Identity();
  return factors.vectorD().cwiseMax(0).cwiseSqrt().asDiagonal() * upper * permutation;
}

class ConstraintCost final : public ceres::SizedCostFunction<3, 3, 3> {
 public:
  explicit ConstraintCost(const Constraint& constraint)
      : measured_(constraint.from_from_to), weight_(SquareRoot(constraint.information)) {}

  bool Evaluate(double const* const* parameters, double* residuals, double** jacobians) const override {
    const Residual residual(Eigen::Vector3d::Map(parameters[0]), Eigen::Vector3d::Map(parameters[1]), measured_);
    Eigen::Vector3d::Map(residuals) = weight_ * residual.error();
    if (jacobians == nullptr) return true;
    if (jacobians[0] != nullptr) Jacobian::Map(jacobians[0]) = weight_ * residual.ByFrom();
    if (jacobians[1] != nullptr) Jacobian::Map(jacobians[1]) = weight_ * residual.ByTo();
    return true;
  }

 private:
  Pose2 measured_;
  Eigen::Matrix3d weight_;
};

ceres::Solver::Options SolverOptions(const OptimizerOptions& options) {
  ceres::Solver::Options solver;
  solver.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  solver.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;  // SuiteSparse starts threads of its own.
  solver.max_num_iterations = options.most_iterations;
  solver.function_tolerance = options.tolerance;
  solver.parameter_tolerance = 1e-10;
  // A long chain bends easily, and any damping to speak of would take many steps to let it.
  solver.initial_trust_region_radius = 1e12;
  solver.logging_type = ceres::SILENT;
  return solver;
}

}  // namespace

OptimizerSummary Optimize(PoseGraph& graph, const OptimizerOptions& options) {
  std::vector<Eigen::Vector3d> parameters;
  parameters.reserve(graph.poses.size());
  for (const Pose2& pose : graph.poses) parameters.push_back(pose.AsVector());

  std::deque<ConstraintCost> costs;
  ceres::CauchyLoss doubt(std::sqrt(options.doubt_chi_squared));
  ceres::Problem::Options problem_options;
  problem_options.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  problem_options.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  problem_options.disable_all_safety_checks = true;
  ceres::Problem problem(problem_options);
  for (const Constraint& constraint : graph.constraints) {
    if (constraint.from == constraint.to) continue;
    problem.AddResidualBlock(&costs.emplace_back(constraint), constraint.may_be_false ? &doubt : nullptr,
                             parameters[constraint.from].data(), parameters[constraint.to].data());
  }
  if (costs.empty()) return {};
  const std::vector<int> components = FindComponents(graph);
  for (size_t node = 0; node < parameters.size(); ++node) {
    if (components[node] == static_cast<int>(node) && problem.HasParameterBlock(parameters[node].data())) {
      problem.SetParameterBlockConstant(parameters[node].data());
    }
  }

  ceres::Solver::Summary summary;
  ceres::Solve(SolverOptions(options), &problem, &summary);
  for (size_t node = 0; node < parameters.size() && summary.IsSolutionUsable(); ++node) {
    graph.poses[node] = Pose2(parameters[node].head<2>(), parameters[node].z());
  }
  return {2 * summary.initial_cost, 2 * summary.final_cost, summary.num_linear_solves};
}

}  // namespace covey
