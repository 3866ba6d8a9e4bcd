// Agents that drive simulated robots to goals, with a stand-in for the server.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "agent/agent.h"
#include "sim/simulator.h"

namespace covey {

// A walled floor with its lower left corner at the origin.
World Hall(double length_m, double width_m);
Shape Block(const Point2& low, const Point2& high);
Shape Leg(const Point2& centre, double radius_m);

struct Entrant {
  RobotProfile profile;
  Pose2 world_from_start;
  std::vector<Point2> route;  // Ends at the goal. With none, the robot stands.
  std::optional<double> goal_yaw;
  bool is_errand = false;
  AgentOptions options;
};

// The map's frame is the world's, until a test corrects a robot's `map_from_local`.
class Course {
 public:
  struct Runner {
    Agent agent;
    Directive directive;
    RobotStatus status;
    std::vector<Keyframe> keyframes;
    std::vector<Twist2> commands;
    std::vector<std::string> octrees;
  };

  // Strangers are not told of one another.
  enum class Acquaintance : uint8_t { kNeighbours, kStrangers };

  Course(const World& world, const std::vector<Entrant>& entrants,
         Acquaintance acquaintance = Acquaintance::kNeighbours, uint64_t seed = 1);

  // Changes each frame before the agent gets it, as a faulty sensor or a pressed button would.
  std::function<void(SensorFrame&)> tamper;

  void Step();
  void StepFor(double seconds);
  // Steps until every goal has ended and every robot has stopped, or for `most_s`.
  void Run(double most_s);

  Runner& runner(size_t robot = 0) { return runners_[robot]; }
  const Simulator& simulator() const { return simulator_; }
  double DistanceTo(const Point2& place, size_t robot = 0) const;

 private:
  std::vector<Neighbour> NeighboursOf(size_t robot) const;

  Simulator simulator_;
  Acquaintance acquaintance_;
  std::vector<double> radii_m_;
  std::vector<Runner> runners_;
};

}  // namespace covey
