// The simulator's engine. It has no I/O and no clock: drive commands go in, sensor frames come out, and one seed always
// gives the same bytes.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "shared/config/robot_profile.h"
#include "shared/messages/operator.h"
#include "shared/messages/robot.h"
#include "sim/simulator_options.h"
#include "sim/world.h"

namespace covey {

struct RobotSetup {
  RobotProfile profile;
  Pose2 world_from_start;
};

// "robot1" for index 0, and so on.
std::string SimulatedRobotName(size_t index);

class Simulator {
 public:
  static constexpr double kStepS = 0.1;

  // Refuses a start that is off the floor, or that touches a wall, a shape or another robot.
  static absl::StatusOr<Simulator> Create(const World& world, std::span<const RobotSetup> robots,
                                          const SimulatorOptions& options, uint64_t seed);

  Simulator(Simulator&&) noexcept;
  Simulator& operator=(Simulator&&) noexcept;
  ~Simulator();

  // What a robot's sensors say now. Odometry starts at zero, wherever the robot does. Each robot has its own noise, so
  // different robots may be sensed at once on different threads.
  SensorFrame Sense(size_t robot);

  // Advances `kStepS`, given each robot's reply to its frame. The wheels follow it after the profile's delay and within
  // its limits. A command that is missing, or not finite, brakes.
  void Step(std::span<const DriveCommand> commands);

  // Puts a robot elsewhere, with no turn of its wheels. Refuses a pose at which it would touch something.
  absl::Status Carry(size_t robot, const Pose2& world_from_body);

  size_t robots() const;
  double time_s() const;
  // Steps in which a robot was stopped by something, summed over the robots.
  int collisions() const;
  const Pose2& world_from_body(size_t robot) const;
  // Every robot's true pose at the start and after each step.
  Trajectories Truth() const;

 private:
  struct State;
  explicit Simulator(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace covey
