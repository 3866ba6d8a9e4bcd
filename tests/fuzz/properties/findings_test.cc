// What the fuzzers of messages have found.
#include <gtest/gtest.h>

#include "agent/agent.h"

namespace covey {
namespace {

TEST(WildOdometry, DrawsNoCommandBeyondTheRobotsLimits) {
  const RobotProfile turtlebot;
  const auto command_at = [&](const Twist2& reported) {
    SensorFrame frame{.velocity = reported};
    Scan& scan = frame.scans.emplace_back();
    scan.angle_increment = Radians(1);
    scan.range_max_m = 8;
    scan.ranges_m.assign(360, std::numeric_limits<float>::infinity());
    return Agent({}, turtlebot).Step(frame, Directive{.teleop = Teleop{{.vx = 0.1}}}).command.velocity;
  };
  EXPECT_DOUBLE_EQ(command_at({.vx = 100}).vx, 0.5);
  EXPECT_DOUBLE_EQ(command_at({.wz = -100}).wz, -1.5);
}

}  // namespace
}  // namespace covey
