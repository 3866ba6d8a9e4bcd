// A server and an agent as real processes, for tests of an operator's commands.
#pragma once

#include <gmock/gmock.h>
#include <httplib.h>
#undef _res  // It comes with <resolv.h>, and Eigen uses the name.

#include <cmath>
#include <csignal>
#include <functional>
#include <optional>

#include "shared/config/profile_file.h"
#include "shared/rpc/address.h"
#include "sim/daemon/agent_link.h"
#include "sim/simulator.h"
#include "tests/support/eventually.h"
#include "tests/support/results.h"
#include "tests/system/programs.h"

namespace covey {

// The test is the robot's driver, so the robot's time passes only when it says.
class Operating : public SystemTest {
 protected:
  void StartServer(const std::string& address = "127.0.0.1:0", const std::string& database = "site.db") {
    if (server_.process) server_.process->Signal(SIGKILL);
    server_.process.reset();
    server_ =
        StartDaemon({"covey-server", "--db", Path(database), "--listen", address, "--metrics=127.0.0.1:0"}, "server");
    metrics_ = AnnouncedAddress(server_.process->ReadLine(kTestPatience).value()).value();
  }

  void StartRobot(const std::string& profile, Words flags) {
    flags.insert(flags.begin(), {"covey-agent", "--robot", profile, "--listen=127.0.0.1:0"});
    agent_ = StartDaemon(flags, "agent");
    const RobotSetup robot{Must(LoadRobotProfile(profile)), {1, 1, 0}};
    simulator_.emplace(Must(Simulator::Create(Must(LoadWorld(world_)), {&robot, 1}, {}, 1)));
    link_.emplace(AnnouncedAddress("covey-agent listening on " + agent_.address).value(), std::stop_token());
    ASSERT_TRUE(Eventually([&] { return link_->Poll(); }));
  }

  void StartFleet(const std::string& profile = "turtlebot") {
    StartServer();
    StartRobot(profile, {"--name=robot1", "--server", server_.address, "--state", Path("state"), "--start=1,1,0"});
    Drive(0.3);
  }

  // Returns how far the robot ends from where it was.
  double Drive(double seconds) {
    const Pose2 before = Pose();
    for (int step = 0; step < std::lround(seconds / Simulator::kStepS); ++step) {
      SensorFrame frame = simulator_->Sense(0);
      if (tamper_) tamper_(frame);
      link_->Send(frame, /*lock_step=*/server_.process != nullptr);
      simulator_->Step(std::vector{link_->Receive()});
    }
    return Distance(before, Pose());
  }

  // Runs `covey`, and drives meanwhile.
  Finished Order(Words words) {
    words.insert(words.begin(), "covey");
    words.push_back("--server=" + server_.address);
    const std::unique_ptr<ChildProcess> process = Start(words, "order");
    EXPECT_TRUE(Eventually([&] {
      Drive(Simulator::kStepS);
      return process->Wait(std::chrono::milliseconds(30)).has_value();
    }));
    Finished run{.status = process->Wait().value_or(-1), .errors = Log("order")};
    while (const std::optional<std::string> line = process->ReadLine({})) run.output += *line + '\n';
    return run;
  }

  Finished Covey(Words words) {
    words.insert(words.begin(), "covey");
    words.push_back("--server=" + server_.address);
    return Run(words);
  }

  bool RobotShows(const std::string& member, const nlohmann::json& value) {
    return Eventually([&] {
      const nlohmann::json robots = nlohmann::json::parse(Covey({"robot", "list", "--json"}).output);
      return !robots.empty() && robots[0][member] == value;
    });
  }

  std::string Metrics() const { return httplib::Client(metrics_.host, metrics_.port).Get("/metrics")->body; }
  Pose2 Pose() const { return simulator_->world_from_body(0); }
  nlohmann::json Summary() const { return nlohmann::json::parse(folder_.Read("out/summary.json")); }

  Daemon server_;
  Address metrics_;
  Daemon agent_;
  std::optional<Simulator> simulator_;
  std::optional<AgentLink> link_;
  std::function<void(SensorFrame&)> tamper_;
};

}  // namespace covey
