#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/robot_report.h"
#include "cli/robot_orders.h"
#include "cli/settings/robot_setting.h"

namespace covey {
namespace {

struct SetFlags {
  std::string robot;
  std::vector<std::string> settings;
  double timeout_s = kConfirmationTimeoutS;
};

absl::Status SpellOut(std::vector<std::string>& settings) {
  for (std::string& setting : settings) {
    COVEY_ASSIGN_OR_RETURN(setting, FullRobotSetting(setting));
  }
  return absl::OkStatus();
}

absl::Status SetOnRobot(const SetFlags& flags, const OperatorClient& client, const ClientFlags& client_flags) {
  COVEY_ASSIGN_OR_RETURN(const RobotInfo ordered, client.Configure(flags.robot, flags.settings));
  COVEY_ASSIGN_OR_RETURN(const Confirmation confirmation, AwaitConfirmation(client, {&ordered, 1}, flags.timeout_s));
  if (client_flags.json) std::cout << FormatJson(ToJson(confirmation.robots));
  if (const std::string& refusal = confirmation.robots.front().orders_refusal; !refusal.empty()) {
    return absl::FailedPreconditionError(flags.robot + " refused, and keeps the settings that it had: " + refusal);
  }
  if (client_flags.json || !confirmation.status.ok()) return confirmation.status;
  for (const std::string& setting : flags.settings) {
    const bool is_withdrawn = setting.ends_with('=');
    std::cout << flags.robot << ": "
              << (is_withdrawn ? setting.substr(0, setting.size() - 1) + " is as it was configured" : setting) << '\n';
  }
  return absl::OkStatus();
}

}  // namespace

void AddRobotSetCommand(Command robot) {
  const auto flags = std::make_shared<SetFlags>();
  Command command = robot.Subcommand("set", "Change a running robot's speed limit, planner or obstacle options.",
                                     "covey robot set robot1 max_speed_mps=0.2 planner=teb");
  AddRobotName(command, "robot", flags->robot, "As `robot list` shows it.").Required();
  command
      .Add("settings", "KEY=VALUE", flags->settings,
           "An agent's option from `covey config`, or the end of its key. KEY= takes a setting back.")
      .Required();
  AddTimeoutFlag(command, flags->timeout_s);
  const auto run = [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return SetOnRobot(*flags, client, client_flags);
  };
  OnConnected(command, run, [flags] { return SpellOut(flags->settings); });
}

}  // namespace covey
