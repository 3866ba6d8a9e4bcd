#include "server/graph/corroboration.h"

#include <algorithm>
#include <map>
#include <optional>

#include "shared/geometry/uncertain_pose.h"

namespace covey {
namespace {

constexpr int kWitnesses = 2;  // Among hundreds of false loops, a pair will agree by chance.
constexpr int kMostSteps = 10;
constexpr int kMostStepsAlone = 50;  // Over so short a way, odometry can refute a loop by itself.

// A constraint, turned round if need be to run from the earlier pose to the later.
struct Link {
  int earlier = 0;
  int later = 0;
  UncertainPose earlier_from_later;
};

Link LinkOf(const Constraint& constraint) {
  const UncertainPose from_from_to{constraint.from_from_to, Invert(constraint.information)};
  if (constraint.from <= constraint.to) return {constraint.from, constraint.to, from_from_to};
  return {constraint.to, constraint.from, from_from_to.Inverse()};
}

using Steps = std::vector<std::optional<UncertainPose>>;  // From each pose to the next.

std::optional<UncertainPose> Drive(const Steps& steps, int from, int to) {
  UncertainPose motion;
  for (int node = std::min(from, to); node < std::max(from, to); ++node) {
    if (!steps[node]) return std::nullopt;
    motion = motion * *steps[node];
  }
  return from <= to ? motion : motion.Inverse();
}

bool Agree(const Link& a, const Link& b, const Steps& steps, double chi_squared) {
  const std::optional<UncertainPose> across = Drive(steps, a.later, b.later);
  const std::optional<UncertainPose> back = Drive(steps, b.earlier, a.earlier);
  if (!across || !back) return false;
  const UncertainPose round_trip = a.earlier_from_later * *across * b.earlier_from_later.Inverse() * *back;
  return round_trip.ChiSquared(Pose2()) < chi_squared;
}

bool OdometryRefutes(const Link& link, const Steps& steps, double chi_squared) {
  const auto back =
      link.later - link.earlier <= kMostStepsAlone ? Drive(steps, link.later, link.earlier) : std::nullopt;
  return back && (link.earlier_from_later * *back).ChiSquared(Pose2()) > chi_squared;
}

}  // namespace

std::vector<Standing> FindStandings(const PoseGraph& graph, double chi_squared) {
  std::vector<Link> links;
  std::multimap<std::pair<int, int>, size_t> by_ends;
  for (const Constraint& constraint : graph.constraints) {
    const Link& link = links.emplace_back(LinkOf(constraint));
    by_ends.emplace(std::pair(link.earlier, link.later), links.size() - 1);
  }

  std::vector<Standing> standings(links.size(), Standing::kAlone);
  Steps steps(graph.poses.size());
  for (const auto& [ends, index] : by_ends) {
    if (ends.second != ends.first + 1 || by_ends.count(ends) > 1) continue;
    standings[index] = Standing::kOdometry;
    steps[ends.first] = links[index].earlier_from_later;
  }

  const auto has_witnesses = [&](size_t index) {
    const Link& link = links[index];
    int witnesses = 0;
    if (OdometryRefutes(link, steps, chi_squared)) return false;
    for (int earlier = link.earlier - kMostSteps; earlier <= link.earlier + kMostSteps; ++earlier) {
      const auto end = by_ends.upper_bound({earlier, link.later + kMostSteps});
      for (auto near = by_ends.lower_bound({earlier, link.later - kMostSteps}); near != end; ++near) {
        if (near->second != index && Agree(link, links[near->second], steps, chi_squared)) ++witnesses;
        if (witnesses == kWitnesses) return true;
      }
    }
    return false;
  };
  for (size_t index = 0; index < links.size(); ++index) {
    if (standings[index] == Standing::kAlone && has_witnesses(index)) standings[index] = Standing::kCorroborated;
  }
  return standings;
}

}  // namespace covey
