#include "tests/server/simulated_site.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace covey {
namespace {

constexpr uint64_t kSeed = 1;

Simulator SimulatorFor(const World& world, const std::vector<SiteRobot>& robots, const SimulatorOptions& options) {
  std::vector<RobotSetup> setups;
  setups.reserve(robots.size());
  for (const SiteRobot& robot : robots) setups.push_back({robot.profile, robot.world_from_start});
  return Simulator::Create(world, setups, options, kSeed).value();
}

}  // namespace

SiteRobot RobotAt(double x, double y, double yaw) { return {.world_from_start = Pose2(x, y, yaw)}; }

Polygon Box(double x_min, double y_min, double x_max, double y_max) {
  return {{x_min, y_min}, {x_max, y_min}, {x_max, y_max}, {x_min, y_max}};
}

SimulatedSite::SimulatedSite(const World& world, const std::vector<SiteRobot>& robots,
                             const CoordinatorOptions& options, const SimulatorOptions& simulation)
    : simulator_(SimulatorFor(world, robots, simulation)), coordinator_(options, kSeed) {
  for (const SiteRobot& robot : robots) {
    Hello hello{.robot = SimulatedRobotName(robots_.size()), .boot = 1, .capabilities = CapabilitiesOf(robot.profile)};
    if (robot.knows_start) hello.start = robot.world_from_start;
    EXPECT_TRUE(coordinator_.Connect(hello).ok());
    robots_.push_back({.agent = Agent({}, robot.profile), .track = coordinator_.mapper().AddTrack(hello)});
    robots_.back().agent.set_start(hello.start);
  }
}

void SimulatedSite::Submit(const MissionSpec& spec) { mission_ = coordinator_.Submit(spec).value(); }

void SimulatedSite::Use(FloorPlan plan) {
  EXPECT_TRUE(coordinator_.ImportMap("site", std::move(plan), true).ok());
  StepCoordinator();
}

void SimulatedSite::SetStopped(const std::string& robot, bool stopped) {
  EXPECT_TRUE(coordinator_.orders().SetStopped({&robot, 1}, stopped).ok());
}

void SimulatedSite::Reboot(size_t robot) {
  const RobotProfile profile;
  const Hello hello{.robot = SimulatedRobotName(robot), .boot = 2, .capabilities = CapabilitiesOf(profile)};
  coordinator_.Disconnect(hello.robot);
  EXPECT_TRUE(coordinator_.Connect(hello).ok());
  robots_[robot] = {.agent = Agent({}, profile), .track = coordinator_.mapper().AddTrack(hello)};
}

void SimulatedSite::RunUntil(const std::function<bool()>& done, double limit_s) {
  const double end_s = simulator_.time_s() + limit_s;
  while (simulator_.time_s() < end_s && !done()) {
    std::vector<DriveCommand> commands(robots_.size());
    for (size_t i = 0; i < robots_.size(); ++i) commands[i] = StepRobot(i);
    StepCoordinator();
    simulator_.Step(commands);
  }
  EXPECT_EQ(simulator_.collisions(), 0);
}

void SimulatedSite::RunFor(double seconds) {
  RunUntil([] { return false; }, seconds);
}

Mission SimulatedSite::Finish(double limit_s) {
  RunUntil([&] { return HasEnded(mission().state); }, limit_s);
  return mission();
}

Occupancy SimulatedSite::At(const Point2& in_map, size_t robot) {
  Mapper& mapper = coordinator_.mapper();
  const auto map = mapper.Snapshot(mapper.Locate(robots_[robot].track).value().map);
  return map->grid.ValueOr(map->grid.layout().CellAt(in_map), Occupancy::kUnknown);
}

int SimulatedSite::CountEvents(std::string_view kind) const {
  return static_cast<int>(std::ranges::count(events_, kind, &Event::kind));
}

DriveCommand SimulatedSite::StepRobot(size_t index) {
  Robot& robot = robots_[index];
  if (robot.condition == Condition::kDead) return {};
  SensorFrame frame = simulator_.Sense(index);
  if (robot.condition == Condition::kBlind) {
    for (Scan& scan : frame.scans) std::ranges::fill(scan.ranges_m, NAN);
  }
  if (robot.condition == Condition::kLowOnBattery) frame.battery = 0.05;
  AgentOutput output = robot.agent.Step(frame, std::exchange(robot.directive, std::nullopt));
  if (output.keyframe) {
    EXPECT_TRUE(coordinator_.mapper().AddKeyframe(robot.track, *std::move(output.keyframe)).ok());
  }
  EXPECT_TRUE(coordinator_.Receive(SimulatedRobotName(index), output.status).ok());
  return output.command;
}

void SimulatedSite::StepCoordinator() {
  for (bool had_jobs = true; had_jobs;) {
    const CoordinatorOutput output = coordinator_.Step();
    events_.insert(events_.end(), output.events.begin(), output.events.end());
    for (size_t i = 0; i < robots_.size(); ++i) {
      const auto directive = output.directives.find(SimulatedRobotName(i));
      if (directive != output.directives.end()) robots_[i].directive = directive->second;
    }
    saved_.insert(saved_.end(), output.library.versions.begin(), output.library.versions.end());
    for (const Job& job : output.jobs) {
      job_kinds_.emplace_back(job.kind);
      job.run()();
    }
    had_jobs = !output.jobs.empty();
  }
}

}  // namespace covey
