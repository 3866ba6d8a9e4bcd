#include "agent/control/teb/optimiser.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "agent/control/teb/terms.h"

namespace covey {
namespace {

constexpr double kFirstDamping = 0.5;
constexpr int kMostLimitPasses = 3;
constexpr double kSettledShare = 1e-3;  // Of the cost, gained in a step.
constexpr double kLongestStepM = 0.3;
constexpr double kLongestStepRad = 0.5;
constexpr double kShortestStrideS = 0.01;

// The unknowns are those of a knot before the band, which lets every term span three, and then of the band's own. The
// first two knots do not move.
constexpr int kHeldUnknowns = 2 * kKnotUnknowns;
int FirstUnknownOf(const Term& term) { return kKnotUnknowns * (term.knot - 1); }

// No term reaches beyond three knots, so the matrix is zero but for a strip along its diagonal.
class NormalEquations {
 public:
  explicit NormalEquations(int knots)
      : strip_(Strip::Zero(kTermUnknowns, kKnotUnknowns * (knots + 1))),
        descent_(Eigen::VectorXd::Zero(strip_.cols())) {}

  void Add(const Term& term) {
    const int first = FirstUnknownOf(term);
    descent_.segment<kTermUnknowns>(first) -= term.value * term.slope;
    for (int i = 0; i < kTermUnknowns; ++i) {
      if (term.slope[i] == 0) continue;
      for (int j = i; j < kTermUnknowns; ++j) strip_(j - i, first + i) += term.slope[i] * term.slope[j];
    }
  }

  // By LDL^T, which fills nothing in outside the strip.
  Eigen::VectorXd Solve(double damping) const {
    const int size = static_cast<int>(strip_.cols());
    Strip factor = strip_;
    factor.row(0).array() += damping;
    Eigen::VectorXd step = descent_;
    step.head<kHeldUnknowns>().setZero();
    for (int column = kHeldUnknowns; column < size; ++column) {
      const int depth = std::min(kTermUnknowns, size - column);
      const double inverse = 1 / factor(0, column);
      for (int i = 1; i < depth; ++i) {
        const double ratio = factor(i, column) * inverse;
        for (int j = i; j < depth; ++j) factor(j - i, column + i) -= ratio * factor(j, column);
        step[column + i] -= ratio * step[column];
      }
    }
    for (int column = size - 1; column >= kHeldUnknowns; --column) {
      const int depth = std::min(kTermUnknowns, size - column);
      for (int i = 1; i < depth; ++i) step[column] -= factor(i, column) * step[column + i];
      step[column] /= factor(0, column);
    }
    return step;
  }

 private:
  using Strip = Eigen::Matrix<double, kTermUnknowns, Eigen::Dynamic>;
  Strip strip_;  // Each column from the diagonal down.
  Eigen::VectorXd descent_;
};

// Gauss-Newton sees only half of how time's cost curves, and would overshoot. This term is the other half.
Term TimeCurvature(const Band& band, int knot, const BandScene& scene) {
  Term term{.knot = knot, .slope = TermSlope::Zero()};
  term.slope[kTermUnknowns - 1] = std::sqrt(0.5 * scene.top_speed_mps / (band[knot].time_s - band[knot - 1].time_s));
  term.slope[kTermUnknowns - 1 - kKnotUnknowns] = -term.slope[kTermUnknowns - 1];
  return term;
}

// A limit that the step would break joins the equations, and they are solved again. Were it met only after the step,
// most steps near an obstacle would be thrown away.
Eigen::VectorXd StepFor(const Band& band, const std::vector<Term>& terms, const BandScene& scene, double damping) {
  NormalEquations equations(static_cast<int>(band.size()));
  for (int knot = 1; knot < std::ssize(band); ++knot) equations.Add(TimeCurvature(band, knot, scene));
  std::vector<const Term*> slack;
  for (const Term& term : terms) {
    if (term.is_limit && term.value <= 0) {
      slack.push_back(&term);
    } else {
      equations.Add(term);
    }
  }
  Eigen::VectorXd step = equations.Solve(damping);
  const auto join_if_broken = [&](const Term* term) {
    const bool is_broken = term->value + term->slope.dot(step.segment<kTermUnknowns>(FirstUnknownOf(*term))) > 0;
    if (is_broken) equations.Add(*term);
    return is_broken;
  };
  for (int pass = 1; pass < kMostLimitPasses && std::erase_if(slack, join_if_broken) > 0; ++pass) {
    step = equations.Solve(damping);
  }
  return step;
}

Band Stepped(const Band& band, const Eigen::VectorXd& step) {
  const auto moves = step.reshaped(kKnotUnknowns, band.size() + 1);
  const double share = 1 / std::max({1.0, moves.topRows(2).cwiseAbs().maxCoeff() / kLongestStepM,
                                     moves.row(2).cwiseAbs().maxCoeff() / kLongestStepRad});
  Band stepped = band;
  for (int i = 1; i < std::ssize(band); ++i) {
    const Eigen::Vector4d move = share * moves.col(i + 1);
    const Pose2& pose = band[i].local_from_body;
    const double old_s = band[i].time_s - band[i - 1].time_s;
    const double new_s = old_s + move[3] - share * moves(3, i);
    stepped[i] = {Pose2(pose.position() + move.head<2>(), pose.yaw() + move[2]),
                  stepped[i - 1].time_s + std::max({new_s, old_s / 3, kShortestStrideS})};
  }
  return stepped;
}

}  // namespace

double OptimiseBand(const BandScene& scene, int iterations, Band& band) {
  std::vector<Term> terms;
  std::vector<Term> trial_terms;
  double cost = Linearise(band, scene, terms);
  trial_terms.reserve(terms.capacity());
  double damping = kFirstDamping;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const Eigen::VectorXd step = StepFor(band, terms, scene, damping);
    if (!step.allFinite()) break;
    Band trial = Stepped(band, step);
    const double gain = cost - Linearise(trial, scene, trial_terms);
    if (gain > 0) {
      band = std::move(trial);
      std::swap(terms, trial_terms);
      cost -= gain;
    }
    if (std::abs(gain) < kSettledShare * cost) break;
    damping *= gain > 0 ? 0.5 : 10;
  }
  return cost;
}

}  // namespace covey
