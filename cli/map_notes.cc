// covey map place | zone
#include <algorithm>
#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/map_report.h"
#include "cli/robot_orders.h"
#include "cli/task_flags.h"
#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

struct NotesFlags {
  std::string map;
  NotesEdit edit;
  std::vector<Destination> at;
  std::string robot;
};

absl::Status FillInPlace(NotesFlags& flags, NamedPlace& place, const OperatorClient& client) {
  if (flags.robot.empty()) {
    place = {place.name, flags.at.front().position, flags.at.front().yaw};
    return absl::OkStatus();
  }
  COVEY_ASSIGN_OR_RETURN(const std::vector<RobotInfo> robots, client.Robots());
  const auto robot = std::ranges::find(robots, flags.robot, &RobotInfo::name);
  if (robot == robots.end()) return absl::NotFoundError("there is no robot " + flags.robot);
  if (!robot->connected || robot->saved_map.empty() || robot->map == 0) {
    return absl::FailedPreconditionError(flags.robot + " is not localised in a saved map");
  }
  place = {place.name, robot->map_from_body.position(), robot->map_from_body.yaw()};
  return absl::OkStatus();
}

// Each of these commands prints the list that it has changed.
template <typename Named>
Flag OnEdit(Command command, const std::shared_ptr<NotesFlags>& flags, std::vector<Named> MapNotes::* list,
            std::function<absl::Status()> check = {}) {
  const auto run = [flags, list](const OperatorClient& client, const ClientFlags& client_flags) -> absl::Status {
    if (flags->edit.place) COVEY_RETURN_IF_ERROR(FillInPlace(*flags, *flags->edit.place, client));
    COVEY_ASSIGN_OR_RETURN(const MapNotes notes, client.EditNotes(flags->map, flags->edit));
    std::cout << (client_flags.json ? FormatJson(ToJson(notes.*list)) : Describe(notes.*list));
    return absl::OkStatus();
  };
  OnConnected(command, run, std::move(check));
  return AddRobotName(command, "--map", flags->map, "A saved map. Default: the one in use.");
}

void AddPlaceCommands(Command place) {
  auto flags = std::make_shared<NotesFlags>();
  Command add = place.Subcommand("add", "Name a place, or move one.", "covey map place add dock --at=4,-2.5,1.57");
  AddRobotName(add, "name", flags->edit.place.emplace().name, "What missions will call it.").Required();
  AddGoalFlag(add, flags->at, "Where it is, and the way to face there.", "--at");
  const Flag robot = AddRobotName(add, "--robot", flags->robot, "Or where this robot is now.");
  OnEdit(add, flags, &MapNotes::places, [flags] {
    const bool has_one = flags->at.size() + (flags->robot.empty() ? 0 : 1) == 1;
    return has_one ? absl::OkStatus() : absl::InvalidArgumentError("give one --at, or --robot");
  }).Excludes(robot);

  flags = std::make_shared<NotesFlags>();
  const Command remove = place.Subcommand("remove", "Forget a place.", "covey map place remove dock");
  AddRobotName(remove, "name", flags->edit.remove_place, "As `place list` shows it.").Required();
  OnEdit(remove, flags, &MapNotes::places);

  OnEdit(place.Subcommand("list", "List the places.", "covey map place list"), std::make_shared<NotesFlags>(),
         &MapNotes::places);
}

void AddZoneCommands(Command zone) {
  auto flags = std::make_shared<NotesFlags>();
  Command add = zone.Subcommand("add", "Make a keep-out zone or a slow zone, or change one.",
                                "covey map zone add canteen --area=0,0,8,5 --max-speed 0.2");
  NamedZone& added = flags->edit.zone.emplace();
  AddRobotName(add, "name", added.name, "For lists and errors.").Required();
  AddAreaFlag(add, "--area", added.outline, "XMIN,YMIN,XMAX,YMAX, or the polygon \"X,Y X,Y X,Y ...\".").Required();
  add.Add("--max-speed", "M/S", added.max_speed_mps, "Robots may enter, at this speed. Default: they keep out.")
      .Range(kMinZoneSpeedMps, kMaxSpeed);
  OnEdit(add, flags, &MapNotes::zones);

  flags = std::make_shared<NotesFlags>();
  const Command remove = zone.Subcommand("remove", "Lift a zone.", "covey map zone remove canteen");
  AddRobotName(remove, "name", flags->edit.remove_zone, "As `zone list` shows it.").Required();
  OnEdit(remove, flags, &MapNotes::zones);

  OnEdit(zone.Subcommand("list", "List the zones.", "covey map zone list"), std::make_shared<NotesFlags>(),
         &MapNotes::zones);
}

}  // namespace

void AddMapNotesCommands(Command map) {
  AddPlaceCommands(map.Subcommand("place", "A saved map's named places.", "covey map place add dock --at=4,-2.5"));
  AddZoneCommands(
      map.Subcommand("zone", "A saved map's keep-out and slow zones.", "covey map zone add stairs --area=2,2,4,5"));
}

}  // namespace covey
