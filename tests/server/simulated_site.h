// Simulated robots, their agents and a coordinator, for tests that watch and disturb a whole mission.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "agent/agent.h"
#include "server/coordinator.h"
#include "sim/simulator.h"
#include "tests/support/ascii_world.h"

namespace covey {

struct SiteRobot {
  Pose2 world_from_start;
  bool knows_start = true;
  RobotProfile profile;
};

// A turtlebot that is told its start.
SiteRobot RobotAt(double x, double y, double yaw = 0);

Polygon Box(double x_min, double y_min, double x_max, double y_max);

class SimulatedSite {
 public:
  enum class Condition : uint8_t {
    kSound,
    kBlind,         // Its lidar returns nothing.
    kDead,          // It stands, and says nothing.
    kLowOnBattery,  // It reports 5%.
  };

  SimulatedSite(const World& world, const std::vector<SiteRobot>& robots, const CoordinatorOptions& options = {},
                const SimulatorOptions& simulation = {});

  // Submits a mission, which `mission()` then follows.
  void Submit(const MissionSpec& spec = {});
  // Imports a map and has the robots use it, from their next frames on.
  void Use(FloorPlan plan);

  // Steps until `done`, or for `limit_s`.
  void RunUntil(const std::function<bool()>& done, double limit_s);
  void RunFor(double seconds);
  // Runs until the mission ends, or for `limit_s`.
  Mission Finish(double limit_s = 300);

  void Set(size_t robot, Condition condition) { robots_[robot].condition = condition; }
  // As an operator would.
  void SetStopped(const std::string& robot, bool stopped);

  // Restarts the agent of a turtlebot, which is not told where it is.
  void Reboot(size_t robot);

  Mission mission() const { return coordinator_.FindMission(mission_).value(); }
  // What a robot's map says of a place.
  Occupancy At(const Point2& in_map, size_t robot = 0);
  // By the simulator's truth.
  Point2 PositionOf(size_t robot) const { return simulator_.world_from_body(robot).position(); }
  double DistanceTo(const Point2& place, size_t robot = 0) const { return (PositionOf(robot) - place).norm(); }
  int CountEvents(std::string_view kind) const;

  Coordinator& coordinator() { return coordinator_; }
  Simulator& simulator() { return simulator_; }
  const Simulator& simulator() const { return simulator_; }
  const Agent& agent(size_t robot) const { return robots_[robot].agent; }
  const std::vector<SavedVersion>& saved() const { return saved_; }
  const std::vector<Event>& events() const { return events_; }
  const std::vector<std::string>& job_kinds() const { return job_kinds_; }

 private:
  struct Robot {
    Agent agent;
    TrackId track = 0;
    Condition condition = Condition::kSound;
    std::optional<Directive> directive;
  };

  DriveCommand StepRobot(size_t index);
  void StepCoordinator();

  Simulator simulator_;
  Coordinator coordinator_;
  std::deque<Robot> robots_;
  MissionId mission_ = 0;
  std::vector<Event> events_;
  std::vector<SavedVersion> saved_;
  std::vector<std::string> job_kinds_;
};

}  // namespace covey
