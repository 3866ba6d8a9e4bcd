#include <iostream>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/robot_report.h"

namespace covey {
namespace {

absl::Status ListRobots(const OperatorClient& client, const ClientFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<RobotInfo> robots, client.Robots());
  std::cout << (flags.json ? FormatJson(ToJson(robots)) : Describe(robots));
  return absl::OkStatus();
}

}  // namespace

void AddRobotListCommand(Command robot) {
  OnConnected(robot.Subcommand("list", "List the robots that the server has heard from.", "covey robot list --json"),
              ListRobots);
}

}  // namespace covey
