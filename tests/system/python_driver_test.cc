// The driver that the manual gives, against a real agent and server.
#include <gmock/gmock.h>

#include <csignal>
#include <cstdio>

#include "shared/geometry/pose2.h"
#include "tests/support/eventually.h"
#include "tests/support/results.h"
#include "tests/system/programs.h"

namespace covey {
namespace {

class PythonDriver : public SystemTest {
 protected:
  void SetUp() override {
    const std::string generate =
        "protoc -I proto --python_out=\"$0\" --grpc_out=\"$0\" "
        "--plugin=protoc-gen-grpc=\"$(command -v grpc_python_plugin)\" proto/covey/v1/*.proto";
    const auto protoc = Must(ChildProcess::Start("/bin/sh", {"-c", generate, folder_.path()}, Path("protoc.log")));
    ASSERT_EQ(protoc->Wait(kTestPatience), 0) << Log("protoc");
    server_ = StartDaemon({"covey-server", "--db", Path("site.db"), "--listen=127.0.0.1:0", "--metrics=127.0.0.1:0"},
                          "server");
    agent_ = StartDaemon({"covey-agent", "--name=robot1", "--robot=turtlebot", "--listen=127.0.0.1:0", "--server",
                          server_.address, "--state", Path("state"), "--start=0,0,0"},
                         "agent");
    driver_ = Must(ChildProcess::Start(
        "/usr/bin/env", {"PYTHONPATH=" + folder_.path().string(), "/usr/bin/python3", "docs/driver.py", agent_.address},
        Path("driver.log")));
    ASSERT_TRUE(Eventually([&] {
      const auto robots = nlohmann::json::parse(Run({"covey", "robot", "list", "--json", Server()}).output);
      return driver_->Wait() || (!robots.empty() && !robots[0]["pose"].is_null());
    }));
    ASSERT_FALSE(driver_->Wait()) << Log("driver");
  }

  std::string Server() const { return "--server=" + server_.address; }

  // By the last line that the pretend robot has printed, which also sets `position_`.
  bool WheelsTurn() {
    while (const std::optional<std::string> line = driver_->ReadLine(std::chrono::milliseconds(1))) {
      EXPECT_EQ(std::sscanf(line->c_str(), "at %lf %lf wheels %lf %lf", &position_.x(), &position_.y(), &wheels_.vx,
                            &wheels_.wz),
                4);
    }
    return wheels_.vx != 0 || wheels_.wz != 0;
  }

  Daemon server_;
  Daemon agent_;
  std::unique_ptr<ChildProcess> driver_;
  Point2 position_ = Point2::Zero();
  Twist2 wheels_;
};

TEST_F(PythonDriver, ReachesAGoalThoughItStandsWhileTheAgentIsSilent) {
  const auto mission = Start({"covey", "mission", "submit", "goto", "--goal=2,1", "--wait", Server()}, "mission");
  ASSERT_TRUE(Eventually([&] { return WheelsTurn() && wheels_.vx > 0.2; }));
  agent_.process->Signal(SIGSTOP);
  EXPECT_TRUE(Eventually([&] { return !WheelsTurn(); }));
  EXPECT_LT(position_.x(), 1.5);
  agent_.process->Signal(SIGCONT);

  ASSERT_EQ(mission->Wait(kTestPatience), 0) << Log("mission") << Log("driver");
  EXPECT_TRUE(Eventually([&] { return !WheelsTurn(); }));
  EXPECT_LT((position_ - Point2(2, 1)).norm(), 0.25);
  EXPECT_THAT(Log("driver"), testing::Not(testing::HasSubstr("refused a frame")));
}

TEST_F(PythonDriver, StopsTheWheelsWhenTheAgentDies) {
  ASSERT_EQ(Run({"covey", "mission", "submit", "goto", "--goal=2,1", Server()}).status, 0);
  ASSERT_TRUE(Eventually([&] { return WheelsTurn() && wheels_.vx > 0.2; }));
  agent_.process->Signal(SIGKILL);
  EXPECT_TRUE(Eventually([&] { return !WheelsTurn(); }));
  EXPECT_EQ(driver_->Stop(), 0) << Log("driver");
}

TEST_F(PythonDriver, StopsTheWheelsWhenItIsEnded) {
  ASSERT_EQ(Run({"covey", "mission", "submit", "goto", "--goal=2,1", Server()}).status, 0);
  ASSERT_TRUE(Eventually([&] { return WheelsTurn() && wheels_.vx > 0.2; }));
  EXPECT_EQ(driver_->Stop(), 0) << Log("driver");
  EXPECT_FALSE(WheelsTurn());
}

}  // namespace
}  // namespace covey
