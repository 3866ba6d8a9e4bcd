#include <absl/strings/str_cat.h>

#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/robot_report.h"
#include "cli/robot_orders.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

struct StopFlags {
  bool stop = true;  // Otherwise release.
  std::vector<std::string> robots;
  bool all = false;
  double timeout_s = kConfirmationTimeoutS;
};

absl::Status StopOrRelease(const StopFlags& flags, const OperatorClient& client, const ClientFlags& client_flags) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<RobotInfo> ordered, client.SetStopped(flags.robots, flags.stop));
  if (ordered.empty()) return absl::FailedPreconditionError("no robot has connected to this server yet");
  COVEY_ASSIGN_OR_RETURN(const Confirmation confirmation, AwaitConfirmation(client, ordered, flags.timeout_s));
  if (client_flags.json) {
    std::cout << FormatJson(ToJson(confirmation.robots));
    return confirmation.status;
  }
  for (const RobotInfo& robot : confirmation.confirmed) {
    const bool still_stands = !flags.stop && robot.halt != Halt::kNone;
    std::cout << robot.name << (flags.stop ? " is stopped" : " is released")
              << (still_stands ? absl::StrCat(", but still stands: ", NameOf(robot.halt)) : "") << '\n';
  }
  return confirmation.status;
}

void DeclareStopFlags(Command command, bool stop) {
  const auto flags = std::make_shared<StopFlags>(StopFlags{.stop = stop});
  const Flag names = AddRobotNames(command, "robots", flags->robots, "As `robot list` shows them.");
  command.AddSwitch("--all", flags->all, "Every robot that the server knows, connected or not.").Excludes(names);
  AddTimeoutFlag(command, flags->timeout_s);
  const auto check = [flags] {
    return flags->all || !flags->robots.empty() ? absl::OkStatus()
                                                : absl::InvalidArgumentError("name a robot, or give --all");
  };
  const auto run = [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return StopOrRelease(*flags, client, client_flags);
  };
  OnConnected(command, run, check);
}

}  // namespace

void AddRobotStopCommands(Command robot) {
  DeclareStopFlags(robot.Subcommand("stop", "Make robots stand until they are released.", "covey robot stop --all"),
                   true);
  DeclareStopFlags(robot.Subcommand("release", "Let stopped robots go on.", "covey robot release robot1 robot2"),
                   false);
}

}  // namespace covey
