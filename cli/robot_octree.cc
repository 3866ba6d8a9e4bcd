#include <filesystem>
#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/robot_report.h"
#include "cli/robot_orders.h"
#include "shared/config/terminal.h"
#include "shared/formats/files.h"

namespace covey {
namespace {

struct OctreeFlags {
  std::string robot;
  double timeout_s = kConfirmationTimeoutS;
  std::filesystem::path out;
};

absl::Status ClearOctree(const OctreeFlags& flags, const OperatorClient& client, const ClientFlags& client_flags) {
  COVEY_ASSIGN_OR_RETURN(const RobotInfo ordered, client.ClearOctree(flags.robot));
  COVEY_ASSIGN_OR_RETURN(const Confirmation confirmation, AwaitConfirmation(client, {&ordered, 1}, flags.timeout_s));
  if (client_flags.json) {
    std::cout << FormatJson(ToJson(confirmation.robots));
  } else if (confirmation.status.ok()) {
    std::cout << flags.robot << " has cleared its octree\n";
  }
  return confirmation.status;
}

absl::Status SaveOctree(const OctreeFlags& flags, const OperatorClient& client, const ClientFlags& client_flags) {
  COVEY_ASSIGN_OR_RETURN(const std::string bt, client.Octree(flags.robot));
  COVEY_RETURN_IF_ERROR(WriteFile(flags.out, bt));
  std::cout << (client_flags.json
                    ? FormatJson({{"robot", flags.robot}, {"file", flags.out.string()}, {"bytes", bt.size()}})
                    : "The octree is " + Printable(flags.out.string()) + "\n");
  return absl::OkStatus();
}

}  // namespace

void AddRobotOctreeCommands(Command robot) {
  const auto flags = std::make_shared<OctreeFlags>();
  Command octree = robot.Subcommand("octree", "Clear or save what a robot's depth cameras have seen.",
                                    "covey robot octree save robot1 --out robot1.bt");

  Command clear =
      octree.Subcommand("clear", "Make a robot forget it, and look again.", "covey robot octree clear robot1");
  AddRobotName(clear, "robot", flags->robot, "As `robot list` shows it.").Required();
  AddTimeoutFlag(clear, flags->timeout_s);
  OnConnected(clear, [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return ClearOctree(*flags, client, client_flags);
  });

  Command save = octree.Subcommand("save", "Write it as an OctoMap file, which `covey obstacles` draws.",
                                   "covey robot octree save robot1 --out robot1.bt");
  AddRobotName(save, "robot", flags->robot, "As `robot list` shows it.").Required();
  save.Add("--out", "FILE.bt", flags->out, "Where to write it.").Required();
  OnConnected(save, [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return SaveOctree(*flags, client, client_flags);
  });
}

}  // namespace covey
