// Least-squares optimisation of a pose graph, from the poses that it has.
#pragma once

#include "server/graph/pose_graph.h"

namespace covey {

struct OptimizerOptions {
  int most_iterations = 30;
  double tolerance = 1e-4;  // It stops when an iteration gains less than this share of the cost.
  // Under the Cauchy loss, a constraint that may be false has half its weight at this chi-squared.
  double doubt_chi_squared = 9;
};

struct OptimizerSummary {
  double initial_chi_squared = 0;  // After the loss.
  double final_chi_squared = 0;
  int iterations = 0;
};

// Moves the poses to the nearest minimum. The first pose of each connected part stays where it is.
OptimizerSummary Optimize(PoseGraph& graph, const OptimizerOptions& options = {});

}  // namespace covey
