#include "cli/robot_orders.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "shared/rpc/robot_name.h"

namespace covey {
namespace {

constexpr auto kConfirmationPollPeriod = std::chrono::milliseconds(25);

Confirmation ConfirmationOf(std::span<const RobotInfo> ordered, std::span<const RobotInfo> now) {
  Confirmation confirmation;
  std::vector<std::string> silent;
  for (const RobotInfo& before : ordered) {
    const auto found = std::ranges::find(now, before.name, &RobotInfo::name);
    const RobotInfo& robot = confirmation.robots.emplace_back(found == now.end() ? before : *found);
    if (robot.confirmed_revision >= before.orders.revision) {
      confirmation.confirmed.push_back(robot);
    } else {
      silent.push_back(robot.name + (robot.connected ? " (connected; is its driver sending frames?)" : " (offline)"));
    }
  }
  if (!silent.empty()) {
    confirmation.status =
        absl::UnavailableError(absl::StrCat("no confirmation from ", absl::StrJoin(silent, ", "),
                                            "; the order is stored, and takes effect when it gets through"));
  }
  return confirmation;
}

}  // namespace

Flag AddRobotName(Command command, const std::string& name, std::string& robot, const std::string& help) {
  const auto parse = [&robot](std::string_view text) { return CheckRobotName(robot = text); };
  return command.AddParsed(name, "NAME", false, parse, help);
}

Flag AddRobotNames(Command command, const std::string& name, std::vector<std::string>& robots,
                   const std::string& help) {
  const auto parse = [&robots](std::string_view text) { return CheckRobotName(robots.emplace_back(text)); };
  return command.AddParsed(name, "NAME", true, parse, help);
}

void AddTimeoutFlag(Command command, double& timeout_s) {
  command
      .Add("--timeout", "SECONDS", timeout_s,
           absl::StrCat("How long to wait for confirmation. Default: ", timeout_s, "."))
      .Range(0, 3600);
}

absl::StatusOr<Confirmation> AwaitConfirmation(const OperatorClient& client, std::span<const RobotInfo> ordered,
                                               double timeout_s) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(timeout_s);
  while (true) {
    const absl::StatusOr<std::vector<RobotInfo>> now = client.Robots();
    if (!now.ok()) return At("the order is stored, but its confirmation cannot be had", now.status());
    Confirmation confirmation = ConfirmationOf(ordered, *now);
    const bool is_awaited = std::ranges::count(confirmation.robots, true, &RobotInfo::connected) >
                            std::ranges::count(confirmation.confirmed, true, &RobotInfo::connected);
    if (!is_awaited || std::chrono::steady_clock::now() >= deadline) return confirmation;
    std::this_thread::sleep_for(kConfirmationPollPeriod);
  }
}

}  // namespace covey
