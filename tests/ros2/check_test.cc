// `covey-agent --check`, against a robot on another maker's DDS.
#include "tests/ros2/ros_site.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class RosCheck : public RosSite {
 protected:
  static constexpr auto kRoom = "bounds: [0, 0, 5, 3]\n";

  static json TopicIn(const json& report, const std::string& name) {
    for (const json& topic : report.at("topics")) {
      if (topic.at("name") == name) return topic;
    }
    throw std::runtime_error(name + " is not in " + report.dump(2));
  }
};

TEST_F(RosCheck, GivesRatesMountsAndClockSkewWithoutCommandingTheWheels) {
  StartRobot(kRoom, {.ros_namespace = "/robot1", .stamped_commands = true, .clock_offset_s = -100});
  const Finished run = Run({"covey-agent", "--check", "--json", "--namespace=/robot1"});
  ASSERT_EQ(run.status, 0) << run.output << run.errors;
  const json report = json::parse(run.output);
  EXPECT_EQ(report.at("missing"), json::array());
  for (const std::string name : {"scan", "odom", "tf", "imu", "battery_state", "fix"}) {
    // It sends at 10 Hz, fixes at 5, or slower on a busy machine.
    EXPECT_THAT(TopicIn(report, "/robot1/" + name).at("rate_hz").get<double>(),
                testing::AllOf(testing::Gt(1), testing::Lt(20)))
        << name;
  }
  const json scan = TopicIn(report, "/robot1/scan");
  const json& mount = scan.at("mount");
  const Pose2 body_from_lidar(mount.at("x"), mount.at("y"), mount.at("yaw"));
  EXPECT_LT(Distance(body_from_lidar, stand_in::Robot::BodyFromLidar()), 1e-6);
  EXPECT_LT(AngleBetween(body_from_lidar, stand_in::Robot::BodyFromLidar()), 1e-6);
  EXPECT_NEAR(mount.at("z").get<double>(), 0.3, 1e-6);
  EXPECT_NEAR(scan.at("behind_s").get<double>(), 100, 5);
  EXPECT_EQ(TopicIn(report, "/robot1/cmd_vel").at("type"), "geometry_msgs/msg/TwistStamped");
  EXPECT_THAT(report.at("notes").dump(), testing::Not(HasSubstr("is not used")));
  EXPECT_EQ(robot_->state().commanders_seen, 0);
}

TEST_F(RosCheck, NamesAMissingTransform) {
  StartRobot(kRoom, {.publishes_mounts = false});
  const Finished run = Run({"covey-agent", "--check"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.output, testing::ContainsRegex("/scan +[0-9.]+ Hz"));
  EXPECT_THAT(run.output, testing::ContainsRegex("missing: [^\n]*transform[^\n]*laser"));
}

TEST_F(RosCheck, FindsNobodyWhenTheRobotIsInAnotherDomain) {
  StartRobot(kRoom, {.domain = 3});
  const Finished run = Run({"covey-agent", "--check", "--json"});
  EXPECT_EQ(run.status, 1);
  const json report = json::parse(run.output);
  for (const json& topic : report.at("topics")) EXPECT_EQ(topic.at("messages"), 0) << topic;
  EXPECT_THAT(report.at("missing").dump(),
              testing::AllOf(HasSubstr("lidar"), HasSubstr("odometry"), HasSubstr("wheels")));
  EXPECT_THAT(report.at("notes").dump(), HasSubstr("ROS_DOMAIN_ID"));
}

TEST_F(RosCheck, NamesTheNamespaceThatItWasNotGiven) {
  StartRobot(kRoom, {.ros_namespace = "/robot1"});
  const Finished run = Run({"covey-agent", "--check", "--namespace=/robot2"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.errors, HasSubstr("there are robots in /robot1"));
}

}  // namespace
}  // namespace covey
