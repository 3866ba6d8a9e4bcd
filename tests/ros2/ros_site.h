// A stand-in robot, with a real agent and server, on a network of their own.
#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <optional>

#include "tests/ros2/stand_in/private_network.h"
#include "tests/ros2/stand_in/robot.h"
#include "tests/support/eventually.h"
#include "tests/support/results.h"
#include "tests/system/programs.h"

namespace covey {

class RosSite : public SystemTest {
 protected:
  void SetUp() override {
    if (const absl::Status status = stand_in::EnterPrivateNetwork(); !status.ok()) GTEST_SKIP() << status.message();
    unsetenv("CYCLONEDDS_URI");
    unsetenv("ROS_DOMAIN_ID");
    setenv("ROS_LOCALHOST_ONLY", "1", 1);
  }

  void TearDown() override {
    if (HasFailure()) std::cerr << "agent:\n" << Log("agent") << "server:\n" << Log("server");
  }

  void StartRobot(const std::string& world, const stand_in::RobotOptions& options = {}) {
    robot_.emplace(Must(LoadWorld(folder_.Write("world.yaml", world))), options);
  }

  void StartServer() {
    server_ = StartDaemon({"covey-server", "--db", Path("site.db"), "--listen=127.0.0.1:0", "--metrics=127.0.0.1:0"},
                          "server");
  }

  // Returns its first line.
  std::string StartAgent(Words flags) {
    flags.insert(flags.begin(), {"covey-agent", "--name=robot1", "--robot=turtlebot", "--driver=ros2", "--server",
                                 server_.address, "--state", Path("state")});
    agent_ = Start(flags, "agent");
    const std::optional<std::string> line = agent_->ReadLine(kTestPatience);
    if (!line) throw std::runtime_error("covey-agent did not start");
    return *line;
  }

  Finished Covey(Words words) {
    words.insert(words.begin(), "covey");
    words.push_back("--server=" + server_.address);
    return Run(words);
  }

  nlohmann::json Listed(const std::string& noun) {
    return nlohmann::json::parse(Covey({noun, "list", "--json"}).output);
  }

  // Whether the first in that list comes to have a `member` that matches.
  bool Shows(const std::string& noun, const std::string& member, const testing::Matcher<nlohmann::json>& matcher) {
    return Eventually([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(200));  // Each look costs a process.
      const nlohmann::json list = Listed(noun);
      return !list.empty() && matcher.Matches(list[0].at(member));
    });
  }
  bool RobotIsPlaced() { return Shows("robot", "pose", testing::Ne(nlohmann::json())); }

  Pose2 Truth() const { return robot_->state().world_from_body; }

  std::optional<stand_in::Robot> robot_;
  Daemon server_;
  std::unique_ptr<ChildProcess> agent_;
};

}  // namespace covey
