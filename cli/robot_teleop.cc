// covey robot teleop
#include <absl/strings/str_format.h>

#include <chrono>
#include <iostream>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/progress.h"
#include "cli/robot_orders.h"
#include "cli/teleop/controls.h"
#include "cli/teleop/input_device.h"
#include "shared/messages/names.h"
#include "shared/process/stop_signal.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr auto kTeleopPeriod = std::chrono::milliseconds(50);

struct TeleopFlags {
  std::string robot;
  std::filesystem::path joystick;
  double speed_mps = 0.3;
  double turn_rate_rps = 0.6;
};

std::string StatusLineOf(const RobotInfo& robot) {
  const Pose2& pose = robot.map_from_body;
  if (robot.halt != Halt::kNone) return absl::StrFormat("%s stands: %s", robot.name, NameOf(robot.halt));
  if (robot.map == 0) return robot.name + " does not know where it is";
  return absl::StrFormat("%s is at %.2f,%.2f,%.2f", robot.name, pose.x(), pose.y(), pose.yaw());
}

absl::Status DriveByHand(const TeleopFlags& flags, const OperatorClient& client, const std::stop_token& stop) {
  COVEY_ASSIGN_OR_RETURN(const std::unique_ptr<InputDevice> device, InputDevice::Open(flags.joystick));
  COVEY_RETURN_IF_ERROR(client.Drive(flags.robot, {}).status());
  Keys keys;
  Joystick joystick;
  Controls& controls = flags.joystick.empty() ? static_cast<Controls&>(keys) : joystick;
  std::cerr << (flags.joystick.empty() ? Keys::kHelp : Joystick::kHelp) << '\n';
  Progress progress;
  auto due = std::chrono::steady_clock::now();
  while (!stop.stop_requested()) {
    const std::optional<std::string> bytes = device->Read(kTeleopPeriod);
    const auto now = std::chrono::steady_clock::now();
    const double now_s = std::chrono::duration<double>(now.time_since_epoch()).count();
    if (!bytes || !controls.Read(*bytes, now_s)) break;
    if (now < due) continue;
    due = now + kTeleopPeriod;
    const Twist2 wish = controls.Wish(now_s);
    COVEY_ASSIGN_OR_RETURN(const RobotInfo robot,
                           client.Drive(flags.robot, {wish.vx * flags.speed_mps, wish.vy * flags.speed_mps,
                                                      wish.wz * flags.turn_rate_rps}));
    progress.Show(StatusLineOf(robot));
  }
  return client.Drive(flags.robot, {}).status();
}

}  // namespace

void AddRobotTeleopCommand(Command robot) {
  const auto flags = std::make_shared<TeleopFlags>();
  Command command =
      robot.Subcommand("teleop", "Drive a robot from the keyboard or a joystick.", "covey robot teleop robot1");
  AddRobotName(command, "robot", flags->robot, "As `robot list` shows it.").Required();
  command.Add("--joystick", "DEVICE", flags->joystick, "Such as /dev/input/js0. Default: the keyboard.");
  command.Add("--speed", "M/S", flags->speed_mps, "At a key, or at the end of the stick. Default: 0.3.")
      .Range(0.01, 10);
  command.Add("--turn-rate", "RAD/S", flags->turn_rate_rps, "Likewise. Default: 0.6.").Range(0.01, 10);
  // Signals must be caught before the connection starts any thread, or one could leave the terminal without its echo.
  const auto stop = std::make_shared<std::optional<StopSignal>>();
  const auto catch_signals = [stop] {
    stop->emplace();
    return absl::OkStatus();
  };
  const auto run = [flags, stop](const OperatorClient& client, const ClientFlags&) {
    return DriveByHand(*flags, client, *stop ? (*stop)->token() : std::stop_token());
  };
  OnConnected(command, run, catch_signals);
}

}  // namespace covey
