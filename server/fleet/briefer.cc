#include "server/fleet/briefer.h"

#include <algorithm>

namespace covey {
namespace {

// Robots just out of lidar range may be in it before the next directive.
constexpr double kBeyondLidarM = 2;

std::vector<Neighbour> NeighboursOf(const Member& member, const Roster& roster) {
  std::vector<Neighbour> neighbours;
  if (!member.located()) return neighbours;
  const Pose2 map_from_body = member.map_from_body();
  for (const auto& [name, other] : roster.members()) {
    if (&other == &member || !other.located() || other.placement->map != member.placement->map) continue;
    const Pose2 map_from_other = other.map_from_body();
    if (Distance(map_from_body, map_from_other) > member.hello.capabilities.lidar_range_m + kBeyondLidarM) continue;
    neighbours.push_back({.robot = name,
                          .map_from_body = map_from_other,
                          .velocity = other.status->velocity,
                          .radius_m = other.hello.capabilities.footprint.OuterRadius(),
                          .age_s = std::max(0.0, member.heard_s - other.heard_s)});
  }
  return neighbours;
}

Directive DirectiveFor(const Member& member, const SubmapFrames& frames, double lag_s) {
  Directive directive{.follow_wall = member.wall};
  if (member.status) {
    directive.status_time_s = member.status->time_s;
    directive.caught_up_time_s = member.status->time_s - lag_s;
  }
  if (member.placement) directive.map_from_local = member.placement->map_from_local;
  if (member.goal) directive.goal = ResolveGoal(frames, *member.goal);
  return directive;
}

bool IsSame(const Pose2& a, const Pose2& b) { return a.AsVector() == b.AsVector(); }
bool IsSame(const Goal& a, const Goal& b) { return a.id == b.id && a.route == b.route; }

template <typename T>
bool IsSame(const std::optional<T>& a, const std::optional<T>& b) {
  return a && b ? IsSame(*a, *b) : !a && !b;
}

bool IsNews(const Directive& directive, const Directive& told) {
  return directive.status_time_s != told.status_time_s || directive.caught_up_time_s > told.caught_up_time_s ||
         !IsSame(directive.map_from_local, told.map_from_local) || !IsSame(directive.goal, told.goal) ||
         directive.follow_wall != told.follow_wall;
}

}  // namespace

std::map<std::string, Directive> Briefer::Brief(const Roster& roster, const SubmapFrames& frames, double lag_s) {
  std::map<std::string, Directive> directives;
  for (const auto& [name, member] : roster.members()) {
    if (!member.connected) continue;
    Directive directive = DirectiveFor(member, frames, lag_s);
    if (const auto told = told_.find(name); told != told_.end() && !IsNews(directive, told->second)) continue;
    told_[name] = directive;
    directive.neighbours = NeighboursOf(member, roster);
    directives.emplace(name, std::move(directive));
  }
  return directives;
}

}  // namespace covey
