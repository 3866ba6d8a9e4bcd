#include "server/fleet/briefer.h"

#include <algorithm>
#include <utility>

namespace covey {
namespace {

// Robots just out of lidar range may be in it before the next directive.
constexpr double kBeyondLidarM = 2;
constexpr size_t kMostNeighbours = 32;  // In a thicker crowd, the nearest hide the rest.

// Routine news is sent no faster than this, on average over a few seconds.
constexpr double kBytesPerSecond = 8000;
constexpr double kBurstS = 2;
// A simulated robot waits when the server is a second behind, so it must hear of progress well before that.
constexpr double kCaughtUpStepS = 0.5;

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
  if (neighbours.size() > kMostNeighbours) {
    std::ranges::stable_sort(neighbours, {},
                             [&](const Neighbour& other) { return Distance(map_from_body, other.map_from_body); });
    neighbours.resize(kMostNeighbours);
  }
  return neighbours;
}

Directive DirectiveFor(const Member& member, const SubmapFrames& frames, double lag_s) {
  Directive directive{.follow_wall = member.wall, .teleop = member.teleop};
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

bool IsSame(const Teleop& a, const Teleop& b) {
  return a.given_s == b.given_s && a.velocity.vx == b.velocity.vx && a.velocity.vy == b.velocity.vy &&
         a.velocity.wz == b.velocity.wz;
}

template <typename T>
bool IsSame(const std::optional<T>& a, const std::optional<T>& b) {
  return a && b ? IsSame(*a, *b) : !a && !b;
}

uint64_t GoalIdIn(const Directive& directive) { return directive.goal ? directive.goal->id : 0; }

bool CannotWait(const Directive& directive, const Directive& told) {
  return GoalIdIn(directive) != GoalIdIn(told) || directive.follow_wall != told.follow_wall ||
         !IsSame(directive.teleop, told.teleop) || directive.caught_up_time_s >= told.caught_up_time_s + kCaughtUpStepS;
}

bool IsNews(const Directive& directive, const Directive& told) {
  return directive.status_time_s != told.status_time_s || !IsSame(directive.map_from_local, told.map_from_local) ||
         !IsSame(directive.goal, told.goal);
}

double BytesIn(std::span<const Neighbour> neighbours) {
  constexpr size_t kPerNeighbour = 80;
  size_t bytes = 0;
  for (const Neighbour& neighbour : neighbours) bytes += kPerNeighbour + neighbour.robot.size();
  return static_cast<double>(bytes);
}

// On the wire, at most, but for its orders.
double BytesIn(const Directive& directive) {
  constexpr size_t kFixed = 120;
  constexpr size_t kPerCorner = 20;
  const size_t bytes = kFixed + (directive.goal ? kPerCorner * directive.goal->route.size() : 0);
  return static_cast<double>(bytes) + BytesIn(directive.neighbours);
}

}  // namespace

std::map<std::string, Directive> Briefer::Brief(const Roster& roster, const SubmapFrames& frames, double lag_s) {
  std::map<std::string, Directive> directives;
  const double now_s = roster.now_s();
  for (const auto& [name, member] : roster.members()) {
    if (!member.connected) continue;
    Directive directive = DirectiveFor(member, frames, lag_s);
    const auto [entry, is_first] = told_.try_emplace(name);
    Told& told = entry->second;
    const bool is_due = told.paid_s <= now_s && IsNews(directive, told.directive);
    if (!is_first && !is_due && !CannotWait(directive, told.directive)) continue;
    told.directive = directive;
    directive.neighbours = NeighboursOf(member, roster);
    told.paid_s = std::max(told.paid_s, now_s - kBurstS) + BytesIn(directive) / kBytesPerSecond;
    directives.emplace(name, std::move(directive));
  }
  return directives;
}

void Briefer::Charge(const std::string& robot, std::span<const Neighbour> added) {
  told_.at(robot).paid_s += BytesIn(added) / kBytesPerSecond;
}

}  // namespace covey
