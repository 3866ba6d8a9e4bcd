#include "cli/output/robot_report.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "cli/output/mission_report.h"
#include "cli/output/table.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

const char* StateOf(const RobotInfo& robot) {
  if (!robot.connected) return "offline";
  return robot.halt == Halt::kNone ? NameOf(robot.goal_state) : "stopped";
}

Json SettingsOf(const RobotInfo& robot) {
  Json json = Json::object();
  for (const std::string& setting : robot.orders.settings) {
    const size_t equals = setting.find('=');
    json[setting.substr(0, equals)] = setting.substr(equals + 1);
  }
  return json;
}

std::string NotesOn(const RobotInfo& robot) {
  std::vector<std::string> notes;
  if (!robot.set_aside.empty()) notes.push_back("set aside: " + robot.set_aside);
  if (robot.connected && robot.halt != Halt::kNone) {
    notes.push_back(absl::StrCat("halt: ", NameOf(robot.halt)));
  } else if (robot.orders.stopped) {
    notes.emplace_back("ordered to stop");
  }
  if (robot.by_hand) notes.emplace_back("driven by hand");
  if (robot.connected && robot.unsure)
    notes.emplace_back(robot.saved_map.empty() ? "lacks the saved map" : "unsure where it is");
  if (!HasConfirmed(robot)) notes.emplace_back("orders not confirmed");
  if (robot.goal_failure != GoalFailure::kNone) notes.push_back(absl::StrCat("failure: ", NameOf(robot.goal_failure)));
  if (robot.clouds_dropped > 0) notes.push_back(absl::StrCat("clouds dropped: ", robot.clouds_dropped));
  notes.insert(notes.end(), robot.orders.settings.begin(), robot.orders.settings.end());
  if (!robot.orders_refusal.empty()) notes.push_back("refused: " + robot.orders_refusal);
  return notes.empty() ? "-" : absl::StrJoin(notes, "; ");
}

Json JsonOf(const RobotInfo& robot) {
  const Pose2& pose = robot.map_from_body;
  Json json = {{"name", robot.name},
               {"connected", robot.connected},
               {"state", StateOf(robot)},
               {"map", nullptr},
               {"pose", nullptr},
               {"goal", nullptr},
               {"distance_m", Rounded(robot.distance_m, 1)},
               {"keyframes", robot.keyframes},
               {"battery", robot.battery ? Json(Rounded(*robot.battery, 3)) : Json()},
               {"uplink_bytes", robot.uplink_bytes},
               {"halt", robot.halt == Halt::kNone ? Json() : Json(NameOf(robot.halt))},
               {"failure", ToJson(robot.goal_failure)},
               {"clouds_dropped", robot.clouds_dropped},
               {"saved_map", OrNull(robot.saved_map)},
               {"unsure", robot.unsure},
               {"by_hand", robot.by_hand},
               {"stopped", robot.orders.stopped},
               {"settings", SettingsOf(robot)},
               {"confirmed", HasConfirmed(robot)},
               {"refusal", OrNull(robot.orders_refusal)},
               {"version", OrNull(robot.version)},
               {"set_aside", OrNull(robot.set_aside)}};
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
          absl::StrCat(robot.keyframes),
          robot.battery ? absl::StrFormat("%.0f%%", 100 * *robot.battery) : "-",
          robot.version.empty() ? "-" : robot.version,
          NotesOn(robot)};
}

Table TableOf(std::span<const RobotInfo> robots) {
  Table table{{"NAME", "STATE", "MAP", "POSE", "GOAL", "DISTANCE_M", "KEYFRAMES", "BATTERY", "VERSION", "NOTES"}};
  for (const RobotInfo& robot : robots) table.push_back(ToRow(robot));
  return table;
}

}  // namespace

Json ToJson(std::span<const RobotInfo> robots) {
  Json json = Json::array();
  for (const RobotInfo& robot : robots) json.push_back(JsonOf(robot));
  return json;
}

std::string Describe(std::span<const RobotInfo> robots) { return FormatTable(TableOf(robots)); }

std::string Summarise(std::span<const RobotInfo> robots) {
  Table table = TableOf(robots);
  for (const char* const heading : {"MAP", "KEYFRAMES", "VERSION"}) {
    const auto column = std::ranges::find(table.front(), heading) - table.front().begin();
    for (std::vector<std::string>& row : table) row.erase(row.begin() + column);
  }
  return FormatTable(table);
}

}  // namespace covey
