// Prints, as JSON, the CPU time of a step of the agent for each planner and drive. Each robot runs errands across a
// hall of posts and walkers. A step includes scan matching and planning; depth clouds are timed on their own.
#include <algorithm>
#include <array>
#include <cstdio>
#include <ctime>
#include <random>
#include <vector>

#include "agent/agent.h"
#include "shared/config/profile_file.h"
#include "shared/status/status.h"
#include "sim/simulator.h"

namespace covey {
namespace {

constexpr size_t kSteps = 600;
constexpr double kLength = 14;  // Of the hall, in units that grow with the robot.
constexpr double kWidth = 8;

double CpuMs() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) * 1e3 + static_cast<double>(now.tv_nsec) / 1e6;
}

World BusyHall(double unit_m) {
  constexpr double kCellM = 0.05;
  const GridLayout layout{.resolution_m = kCellM,
                          .width = static_cast<int>(kLength * unit_m / kCellM),
                          .height = static_cast<int>(kWidth * unit_m / kCellM)};
  World world{.floor = OccupancyGrid(layout, Occupancy::kFree)};
  std::mt19937 random(1);
  std::uniform_real_distribution<double> jitter(-0.25, 0.25);
  for (int column = 0; column < 5; ++column) {
    const double x = 3.5 + 1.7 * column;
    for (int row = 0; row < 4; ++row) {
      const double y = 1 + 1.7 * row + 0.85 * (column % 2) + jitter(random);
      world.shapes.push_back({Pose2(x * unit_m, y * unit_m, 0), Footprint::Disc(0.15 * unit_m)});
    }
    world.walkers.push_back({.path = {Point2(x + 0.85, 0.5 + column) * unit_m, Point2(x + 0.85, 7.5) * unit_m}});
  }
  return world;
}

// In milliseconds, least first.
absl::StatusOr<std::vector<double>> TimeSteps(const char* robot, PlannerKind planner) {
  COVEY_ASSIGN_OR_RETURN(RobotProfile profile, LoadRobotProfile(robot));
  profile.planner = planner;
  profile.cameras.clear();
  const double unit_m =
      std::max(1.0, 3 * profile.footprint.InnerRadius() + CapabilitiesOf(profile).min_turn_radius_m / 2);
  const std::array<Point2, 2> ends = {Point2(1.5, kWidth / 2) * unit_m, Point2(kLength - 1.5, kWidth / 2) * unit_m};
  const RobotSetup setup{profile, Pose2(ends[0], 0)};
  COVEY_ASSIGN_OR_RETURN(Simulator simulator, Simulator::Create(BusyHall(unit_m), {&setup, 1}, {}, 1));

  Agent agent({}, profile);
  Goal goal{.id = 1, .position = ends[1], .is_errand = true};
  std::vector<double> steps_ms;
  for (size_t arrivals = 0; steps_ms.size() < kSteps;) {
    const SensorFrame frame = simulator.Sense(0);
    const double start_ms = CpuMs();
    const AgentOutput output = agent.Step(frame, Directive{.map_from_local = setup.world_from_start, .goal = goal});
    steps_ms.push_back(CpuMs() - start_ms);
    simulator.Step({&output.command, 1});
    if (output.status.goal_state == GoalState::kReached) goal.position = ends[arrivals++ % 2];
    if (output.status.goal_state != GoalState::kDriving) ++goal.id;
  }
  std::ranges::sort(steps_ms);
  return steps_ms;
}

int Run() {
  constexpr std::array kPlanners = {"dwa", "teb", "vfh"};
  constexpr std::array<std::array<const char*, 2>, 3> kRobots = {
      {{"differential", "jackal"}, {"omnidirectional", "mpo700"}, {"ackermann", "mainbot"}}};
  const char* separator = "[";
  for (size_t planner = 0; planner < kPlanners.size(); ++planner) {
    for (const auto& [drive, robot] : kRobots) {
      const absl::StatusOr<std::vector<double>> steps_ms = TimeSteps(robot, static_cast<PlannerKind>(planner));
      if (!steps_ms.ok()) {
        std::fprintf(stderr, "covey-time-control: %s\n", steps_ms.status().ToString().c_str());
        return 1;
      }
      std::printf(R"(%s{"planner": "%s", "drive": "%s", "robot": "%s", "steps": %zu, "p50_ms": %.2f, "p99_ms": %.2f})",
                  separator, kPlanners[planner], drive, robot, kSteps, (*steps_ms)[kSteps / 2],
                  (*steps_ms)[kSteps * 99 / 100]);
      separator = ",\n ";
    }
  }
  std::puts("]");
  return 0;
}

}  // namespace
}  // namespace covey

int main() { return covey::Run(); }
