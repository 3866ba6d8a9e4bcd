// covey map import | save | use
#include <absl/strings/ascii.h>

#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/map_file.h"
#include "cli/map_names.h"
#include "cli/output/map_report.h"
#include "cli/robot_orders.h"
#include "server/library/library.h"
#include "shared/config/terminal.h"
#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

struct LibraryFlags {
  std::filesystem::path file;
  FloorPlan plan;
  std::string name;
  std::optional<MapName> version;
  bool no_use = false;
  bool none = false;
  bool drawn = false;
};

// Most maps are called map.yaml, and then it is their folder that has the name.
std::string NameFor(const std::filesystem::path& file) {
  std::error_code ignored;
  const std::string stem = file.stem().string();
  std::string name;
  for (const char c :
       stem == "map" ? std::filesystem::weakly_canonical(file, ignored).parent_path().filename().string() : stem) {
    const bool is_safe = absl::ascii_isalnum(c) || (!name.empty() && (c == '-' || c == '.'));
    if (is_safe || (!name.empty() && name.back() != '_')) name += is_safe ? c : '_';
  }
  return name.empty() ? "map" : name.substr(0, kMaxNameLength);
}

absl::Status PrintVersion(const absl::StatusOr<MapVersion>& version, bool in_use, const ClientFlags& flags) {
  if (version.ok()) std::cout << (flags.json ? FormatJson(ToJson(*version, in_use)) : version->ToString() + '\n');
  return version.status();
}

// A version that robots did not make from the one before may be in another frame.
absl::Status PrintNewVersion(const absl::StatusOr<MapVersion>& saved, const LibraryFlags& flags,
                             const OperatorClient& client, const ClientFlags& client_flags) {
  if (saved.ok() && saved->version > 1 && saved->parent == 0) {
    const MapNotes notes = client.EditNotes(saved->name, {}).value_or(MapNotes{});
    if (!notes.places.empty() || !notes.zones.empty()) {
      PrintWarning(saved->ToString() +
                   " has the places and zones of its earlier versions; check that they lie where they should");
    }
  }
  return PrintVersion(saved, !flags.no_use, client_flags);
}

void AddNoUseFlag(Command command, LibraryFlags& flags) {
  command.AddSwitch("--no-use", flags.no_use,
                    "Only put it in the library; the robots carry on in the map that they have.");
}

void AddImport(Command map) {
  const auto flags = std::make_shared<LibraryFlags>();
  Command command = map.Subcommand("import", "Put a map_server map in the library, and have the robots use it.",
                                   "covey map import lab.yaml --name lab");
  command.Add("map", "MAP.yaml", flags->file, "The map's YAML file.").Required();
  AddRobotName(command, "--name", flags->name, "It becomes the next version of this name. Default: the file's.");
  command.AddSwitch("--drawn", flags->drawn, "The floor's edges are only lines, which no lidar sees.");
  AddNoUseFlag(command, *flags);
  const auto read = [flags]() -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(flags->plan, ReadFloorPlan(flags->file));
    if (!flags->no_use && !CheckHasFloor(flags->plan).ok()) {
      PrintWarning(flags->file.string() + " has no free floor, so it is kept but not put in use");
      flags->no_use = true;
    }
    flags->plan.drawn |= flags->drawn;
    if (flags->name.empty()) flags->name = NameFor(flags->file);
    return absl::OkStatus();
  };
  const auto run = [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return PrintNewVersion(client.ImportMap(flags->name, flags->plan, !flags->no_use), *flags, client, client_flags);
  };
  OnConnected(command, run, read);
}

void AddSave(Command map) {
  const auto flags = std::make_shared<LibraryFlags>();
  Command command = map.Subcommand("save", "Put what the robots have mapped in the library, and have them use it.",
                                   "covey map save lab");
  AddRobotName(command, "name", flags->name, "It becomes the next version of this name. Default: the map in use.");
  AddNoUseFlag(command, *flags);
  OnConnected(command, [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return PrintNewVersion(client.SaveMap(flags->name, !flags->no_use), *flags, client, client_flags);
  });
}

void AddUse(Command map) {
  const auto flags = std::make_shared<LibraryFlags>();
  Command command = map.Subcommand("use", "Have the robots localise in a saved map.", "covey map use lab@2");
  const Flag name = AddMapName(command, "map", flags->version, "With no version, the newest.");
  command.AddSwitch("--none", flags->none, "Use no saved map; the robots map afresh.").Excludes(name);
  const auto check = [flags] {
    return flags->none || flags->version ? absl::OkStatus() : absl::InvalidArgumentError("name a map, or give --none");
  };
  const auto run = [flags](const OperatorClient& client, const ClientFlags& client_flags) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const std::optional<MapVersion> in_use, client.UseMap(flags->version));
    if (in_use) return PrintVersion(*in_use, true, client_flags);
    std::cout << (client_flags.json ? FormatJson(nullptr) : "no saved map is in use\n");
    return absl::OkStatus();
  };
  OnConnected(command, run, check);
}

}  // namespace

void AddMapLibraryCommands(Command map) {
  AddImport(map);
  AddSave(map);
  AddUse(map);
}

}  // namespace covey
