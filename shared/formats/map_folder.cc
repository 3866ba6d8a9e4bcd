#include "shared/formats/map_folder.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>

#include <algorithm>
#include <set>

#include "shared/formats/files.h"
#include "shared/formats/map_picture.h"
#include "shared/formats/map_server.h"
#include "shared/formats/tum.h"
#include "shared/status/status.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

using FileNames = std::set<std::string>;  // Relative to one folder.

std::string TrajectoryFileName(const std::string& robot) {
  std::string name;
  for (const char c : robot) {
    if (c == '/' || c == '%' || absl::ascii_iscntrl(c) || (c == '.' && name.empty())) {
      absl::StrAppendFormat(&name, "%%%02X", static_cast<uint8_t>(c));
    } else {
      name += c;
    }
  }
  return name + ".tum";
}

// Notes that `written` are now covey's files in `folder`, and removes the others that were.
absl::Status RemoveEarlierFiles(const fs::path& folder, const FileNames& written) {
  const fs::path list = folder.parent_path() / ("." + folder.filename().string() + ".list");
  const std::string earlier = ReadFile(list, 1 << 24).value_or("");
  std::error_code ignored;
  for (const absl::string_view line : absl::StrSplit(earlier, '\n', absl::SkipEmpty())) {
    const fs::path name = std::string(line);
    const bool is_inside = name.is_relative() && std::find(name.begin(), name.end(), "..") == name.end();
    if (!is_inside || written.contains(name)) continue;
    fs::remove(folder / name, ignored);
    // Removing a folder that still holds something fails, as it should.
    for (fs::path parent = name.parent_path(); !parent.empty(); parent = parent.parent_path()) {
      fs::remove(folder / parent, ignored);
    }
  }
  if (!written.empty()) return WriteFile(list, absl::StrJoin(written, "\n") + "\n");
  if (fs::remove(list, ignored) && !fs::is_symlink(folder, ignored)) fs::remove(folder, ignored);
  return absl::OkStatus();
}

absl::Status WriteMapFiles(const fs::path& folder, const MapWithPaths& map) {
  COVEY_RETURN_IF_ERROR(WriteMap(folder / "map.yaml", map.grid));
  return WriteFile(folder / "map.png", DrawMapPng(map.grid, map.trajectories));
}

}  // namespace

absl::Status WriteTrajectories(const fs::path& folder, const Trajectories& trajectories) {
  FileNames written;
  for (const auto& [robot, trajectory] : trajectories) {
    const std::string name = TrajectoryFileName(robot);
    COVEY_RETURN_IF_ERROR(WriteTum(folder / name, trajectory));
    written.insert(name);
  }
  COVEY_RETURN_IF_ERROR(RemoveEarlierFiles(folder, written));
  return MakeFolder(folder);
}

absl::Status WriteMapFolder(const fs::path& folder, const MapWithPaths& map) {
  COVEY_RETURN_IF_ERROR(WriteMapFiles(folder, map));
  return WriteTrajectories(folder / "trajectories", map.trajectories);
}

absl::Status WriteMapFolders(const fs::path& folder, std::span<const MapWithPaths> maps) {
  const MapWithPaths unknown;
  const MapWithPaths& first = maps.empty() ? unknown : maps.front();
  COVEY_RETURN_IF_ERROR(WriteMapFiles(folder, first));
  Trajectories all = first.trajectories;
  FileNames written;
  for (const MapWithPaths& map : maps.subspan(maps.empty() ? 0 : 1)) {
    const fs::path id = std::to_string(map.id);
    COVEY_RETURN_IF_ERROR(WriteMapFolder(folder / "maps" / id, map));
    for (const char* name : {"map.yaml", "map.pgm", "map.png", ".trajectories.list"}) written.insert(id / name);
    for (const auto& [robot, path] : map.trajectories) written.insert(id / "trajectories" / TrajectoryFileName(robot));
    all.insert(map.trajectories.begin(), map.trajectories.end());
  }
  COVEY_RETURN_IF_ERROR(WriteTrajectories(folder / "trajectories", all));
  return RemoveEarlierFiles(folder / "maps", written);
}

}  // namespace covey
