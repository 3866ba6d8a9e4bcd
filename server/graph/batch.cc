#include "server/graph/batch.h"

#include <algorithm>
#include <utility>

#include "server/graph/corroboration.h"
#include "server/graph/initial_poses.h"
#include "server/graph/optimizer.h"
#include "server/graph/surprise.h"

namespace covey {
namespace {

constexpr OptimizerOptions kToTheEnd{.most_iterations = 500, .tolerance = 1e-9};
constexpr OptimizerOptions kRoughly{.most_iterations = 100, .tolerance = 1e-5};
constexpr double kAgreeingChiSquared = 11.3;  // 99% in three dimensions.

// Decides which loops to believe: first those that bear one another out, then whichever agree with the graph so far.
class Jury {
 public:
  // `noise` is a first guess at how the true variances compare with those stated.
  Jury(const PoseGraph& graph, double noise)
      : all_(graph), standings_(FindStandings(graph, kAgreeingChiSquared * noise)), dismissals_(standings_.size()) {
    for (const Standing standing : standings_) kept_.push_back(standing != Standing::kAlone);
    core_.poses = graph.poses;
  }

  void Sit() {
    Begin();
    while (Deliberate()) {
    }
  }

  std::vector<bool> Finish(std::vector<Pose2>& poses) {
    Gather(/*doubt_loops=*/false);
    Optimize(core_, kToTheEnd);
    poses = core_.poses;
    return kept_;
  }

  double noise() const { return noise_; }

 private:
  // A run of false loops can bear itself out too, so the first solution is under a loss.
  void Begin() {
    constexpr double kGrossChiSquared = 50;
    Gather(/*doubt_loops=*/true);
    InitializePoses(core_);
    Optimize(core_, kRoughly);
    for (size_t i = 0; i < kept_.size(); ++i) {
      if (IsLoop(i) && core_.ChiSquaredOf(all_.constraints[i]) > kGrossChiSquared) kept_[i] = false;
    }
  }

  // Solves with the loops now believed, and returns whether that changes any mind.
  bool Deliberate() {
    Gather(/*doubt_loops=*/false);
    if (std::exchange(joined_parts_, false)) InitializePoses(core_);
    EstimateNoise(Optimize(core_, kRoughly).final_chi_squared);
    const SurpriseGauge gauge(core_);
    return Dismiss(gauge, Standing::kAlone) || Dismiss(gauge, Standing::kCorroborated) || Admit(gauge) ||
           HearAppeal(gauge);
  }

  bool IsLoop(size_t i) const { return standings_[i] != Standing::kOdometry; }

  void Gather(bool doubt_loops) {
    core_.constraints.clear();
    for (size_t i = 0; i < kept_.size(); ++i) {
      if (kept_[i]) core_.constraints.emplace_back(all_.constraints[i]).may_be_false = doubt_loops && IsLoop(i);
    }
  }

  // Files often overstate or understate their noise a hundredfold.
  void EstimateNoise(double chi_squared) {
    constexpr double kPriorFreedom = 10;  // With few loops, the file is taken at its word.
    const double freedom = 3.0 * std::max<double>(0, std::ssize(core_.constraints) - std::ssize(core_.poses) + 1);
    noise_ = (chi_squared + kPriorFreedom) / (freedom + kPriorFreedom);
  }

  // The greatest surprise that a loop may cause. One with no witness must also fit the noise that is seen, though only
  // loosely, since real errors have heavy tails.
  double LimitFor(size_t i) const {
    const double limit = 30 * std::max(1.0, noise_);
    return standings_[i] == Standing::kAlone ? std::min(limit, 100 * noise_) : limit;
  }

  // A false loop strains its honest neighbours, though less than itself, so only the worst go at once.
  bool Dismiss(const SurpriseGauge& gauge, Standing standing) {
    std::vector<double> surprises(kept_.size());
    for (size_t i = 0; i < kept_.size(); ++i) {
      if (!kept_[i] || standings_[i] != standing) continue;
      // The gauge is slow, and a loop with a witness cannot bend the graph so far as to hide most of its error.
      const Constraint& loop = all_.constraints[i];
      if (standing == Standing::kCorroborated && core_.ChiSquaredOf(loop) < LimitFor(i) / 20) continue;
      surprises[i] = gauge.OfMember(loop) / LimitFor(i);
    }
    const double worst = std::ranges::max(surprises);
    for (size_t i = 0; i < kept_.size(); ++i) {
      if (!(surprises[i] > std::max(1.0, 0.8 * worst))) continue;
      kept_[i] = false;
      if (surprises[i] == worst) ++dismissals_[i];
    }
    return worst > 1;
  }

  // The likelier half go in at once, and the graph that they firm up judges the rest.
  bool Admit(const SurpriseGauge& gauge) {
    constexpr int kMostDismissals = 2;
    const std::vector<int> parts = FindComponents(core_);
    std::vector<std::pair<double, size_t>> candidates;
    for (size_t i = 0; i < kept_.size(); ++i) {
      if (kept_[i] || dismissals_[i] >= kMostDismissals) continue;
      const Surprise surprise = gauge.OfOutsider(all_.constraints[i]);
      if (surprise.chi_squared < LimitFor(i)) candidates.emplace_back(surprise.chi_squared + surprise.log_spread, i);
    }
    std::ranges::sort(candidates);
    candidates.resize((candidates.size() + 1) / 2);
    for (const auto& [unlikeliness, i] : candidates) {
      kept_[i] = true;
      joined_parts_ = parts[all_.constraints[i].from] != parts[all_.constraints[i].to];
      if (joined_parts_) break;
    }
    return !candidates.empty();
  }

  // A false loop that got in first can keep a true one out. So each near miss goes in once, and the worse of the two is
  // then dismissed.
  bool HearAppeal(const SurpriseGauge& gauge) {
    constexpr double kNearMiss = 4;
    while (next_appeal_ < kept_.size()) {
      const size_t i = next_appeal_++;
      if (kept_[i] || dismissals_[i] > 0) continue;
      kept_[i] = gauge.OfOutsider(all_.constraints[i]).chi_squared < kNearMiss * LimitFor(i);
      if (kept_[i]) return true;
    }
    return false;
  }

  const PoseGraph& all_;
  std::vector<Standing> standings_;
  std::vector<int> dismissals_;
  std::vector<bool> kept_;
  PoseGraph core_;    // With the constraints that are kept.
  double noise_ = 1;  // The variance that is seen, over that stated.
  size_t next_appeal_ = 0;
  bool joined_parts_ = false;
};

}  // namespace

void SolveFromScratch(PoseGraph& graph) {
  InitializePoses(graph);
  Optimize(graph, kToTheEnd);
}

std::vector<bool> SolveWithoutFalseLoops(PoseGraph& graph) {
  if (graph.constraints.empty()) return {};
  Jury first(graph, 1);
  first.Sit();
  if (first.noise() > 0.25) return first.Finish(graph.poses);
  // The file overstates its noise, so loops were taken for witnesses too easily.
  Jury second(graph, first.noise());
  second.Sit();
  return second.Finish(graph.poses);
}

}  // namespace covey
