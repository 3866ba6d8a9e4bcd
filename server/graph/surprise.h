// How well a constraint agrees with a whole graph, allowing for how far the graph can bend.
#pragma once

#include <memory>
#include <vector>

#include "server/graph/pose_graph.h"

namespace covey {

struct Surprise {
  double chi_squared = 0;  // What the constraint adds to the chi-squared of the graph without it, to first order.
  // The logarithm of the determinant of the covariance that it was judged by. Where that is great, a false constraint
  // too would have agreed.
  double log_spread = 0;
};

// Not thread-safe.
class SurpriseGauge {
 public:
  // `graph` must be at its optimum, with no loss on any constraint, and must outlive this.
  explicit SurpriseGauge(const PoseGraph& graph);
  ~SurpriseGauge();

  // Of a constraint that is not in the graph, with positive definite information. One between two parts that nothing
  // else joins is no surprise, and has a vast spread.
  Surprise OfOutsider(const Constraint& constraint) const;
  // The same chi-squared, of one that is in the graph.
  double OfMember(const Constraint& constraint) const;

 private:
  struct Factors;

  // The covariance of the graph's own opinion of what the constraint measures.
  Eigen::Matrix3d CovarianceAcross(const Constraint& constraint) const;

  const PoseGraph* graph_;
  std::vector<int> components_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace covey
