#include "tests/agent/course.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace covey {
namespace {

Simulator SimulatorFor(const World& world, const std::vector<Entrant>& entrants, uint64_t seed) {
  std::vector<RobotSetup> robots;
  robots.reserve(entrants.size());
  for (const Entrant& entrant : entrants) robots.push_back({entrant.profile, entrant.world_from_start});
  return Simulator::Create(world, robots, {}, seed).value();
}

bool IsBusy(const Course::Runner& runner) {
  const RobotStatus& status = runner.status;
  const bool moves = std::hypot(status.velocity.vx, status.velocity.vy) + std::abs(status.velocity.wz) > 1e-3;
  return runner.directive.goal &&
         (status.goal_id != runner.directive.goal->id || status.goal_state == GoalState::kDriving || moves);
}

}  // namespace

World Hall(double length_m, double width_m) {
  constexpr double kCellM = 0.05;
  const GridLayout layout{.resolution_m = kCellM,
                          .width = static_cast<int>(std::lround(length_m / kCellM)),
                          .height = static_cast<int>(std::lround(width_m / kCellM))};
  return {.floor = OccupancyGrid(layout, Occupancy::kFree)};
}

Shape Block(const Point2& low, const Point2& high) {
  return {.world_from_shape = Pose2((low + high) / 2, 0),
          .outline = Footprint::Rectangle(high.x() - low.x(), high.y() - low.y())};
}

Shape Leg(const Point2& centre, double radius_m) {
  return {.world_from_shape = Pose2(centre, 0), .outline = Footprint::Disc(radius_m)};
}

Course::Course(const World& world, const std::vector<Entrant>& entrants, Acquaintance acquaintance, uint64_t seed)
    : simulator_(SimulatorFor(world, entrants, seed)), acquaintance_(acquaintance) {
  for (const Entrant& entrant : entrants) {
    Directive directive{.map_from_local = entrant.world_from_start};
    if (!entrant.route.empty()) {
      directive.goal = {.id = 1,
                        .position = entrant.route.back(),
                        .yaw = entrant.goal_yaw,
                        .route = entrant.route,
                        .is_errand = entrant.is_errand};
      directive.goal->route.insert(directive.goal->route.begin(), entrant.world_from_start.position());
    }
    runners_.push_back({.agent = Agent(entrant.options, entrant.profile), .directive = directive});
    radii_m_.push_back(entrant.profile.footprint.OuterRadius());
  }
}

void Course::Step() {
  for (size_t robot = 0; robot < runners_.size(); ++robot) {
    runners_[robot].directive.status_time_s = runners_[robot].status.time_s;
    runners_[robot].directive.neighbours = NeighboursOf(robot);
  }
  std::vector<DriveCommand> commands;
  for (size_t robot = 0; robot < runners_.size(); ++robot) {
    Runner& runner = runners_[robot];
    SensorFrame frame = simulator_.Sense(robot);
    if (tamper) tamper(frame);
    AgentOutput output = runner.agent.Step(frame, runner.directive);
    if (output.octree) runner.octrees.push_back(*output.octree);
    runner.status = output.status;
    if (output.keyframe) runner.keyframes.push_back(*std::move(output.keyframe));
    runner.commands.push_back(output.command.velocity);
    commands.push_back(output.command);
  }
  simulator_.Step(commands);
}

void Course::StepFor(double seconds) {
  for (int step = 0; step < std::lround(seconds / Simulator::kStepS); ++step) Step();
}

void Course::Run(double most_s) {
  const double end_s = simulator_.time_s() + most_s;
  while (simulator_.time_s() < end_s && std::ranges::any_of(runners_, IsBusy)) Step();
}

double Course::DistanceTo(const Point2& place, size_t robot) const {
  return (simulator_.world_from_body(robot).position() - place).norm();
}

std::vector<Neighbour> Course::NeighboursOf(size_t robot) const {
  std::vector<Neighbour> neighbours;
  for (size_t other = 0; other < runners_.size(); ++other) {
    if (other == robot || acquaintance_ == Acquaintance::kStrangers) continue;
    const Runner& runner = runners_[other];
    neighbours.push_back(
        {.map_from_body = runner.directive.map_from_local.value_or(Pose2()) * runner.status.local_from_body,
         .velocity = runner.status.velocity,
         .radius_m = radii_m_[other]});
  }
  return neighbours;
}

}  // namespace covey
