#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include <iostream>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/output/table.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

const char* StateOf(const RobotInfo& robot) { return robot.connected ? NameOf(robot.goal_state) : "offline"; }

Json ToJson(const RobotInfo& robot) {
  const Pose2& pose = robot.map_from_body;
  Json json = {{"name", robot.name},
               {"connected", robot.connected},
               {"state", StateOf(robot)},
               {"map", nullptr},
               {"pose", nullptr},
               {"goal", nullptr},
               {"distance_m", Rounded(robot.distance_m, 1)},
               {"keyframes", robot.keyframes},
               {"uplink_bytes", robot.uplink_bytes}};
  if (robot.map != 0) {
    json["map"] = robot.map;
    json["pose"] = {{"x", Rounded(pose.x(), 3)}, {"y", Rounded(pose.y(), 3)}, {"yaw", Rounded(pose.yaw(), 3)}};
  }
  if (robot.goal) json["goal"] = {{"x", Rounded(robot.goal->x(), 3)}, {"y", Rounded(robot.goal->y(), 3)}};
  return json;
}

std::vector<std::string> ToRow(const RobotInfo& robot) {
  const Pose2& pose = robot.map_from_body;
  return {robot.name,
          StateOf(robot),
          robot.map != 0 ? absl::StrCat(robot.map) : "-",
          robot.map != 0 ? absl::StrFormat("%.2f,%.2f,%.2f", pose.x(), pose.y(), pose.yaw()) : "-",
          robot.goal ? absl::StrFormat("%.2f,%.2f", robot.goal->x(), robot.goal->y()) : "-",
          absl::StrFormat("%.1f", robot.distance_m),
          absl::StrCat(robot.keyframes)};
}

absl::Status ListRobots(const OperatorClient& client, const ClientFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<RobotInfo> robots, client.Robots());
  Json json = Json::array();
  Table table{{"NAME", "STATE", "MAP", "POSE", "GOAL", "DISTANCE_M", "KEYFRAMES"}};
  for (const RobotInfo& robot : robots) {
    json.push_back(ToJson(robot));
    table.push_back(ToRow(robot));
  }
  std::cout << (flags.json ? FormatJson(json) : FormatTable(table));
  return absl::OkStatus();
}

}  // namespace

void AddRobotListCommand(Command robot) {
  OnConnected(robot.Subcommand("list", "List the robots that the server has heard from.", "covey robot list --json"),
              ListRobots);
}

}  // namespace covey
