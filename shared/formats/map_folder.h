// The folder that `simulate`, `slam` and `map export` leave behind.
#pragma once

#include <absl/status/status.h>

#include <filesystem>
#include <span>

#include "shared/grid/grid.h"
#include "shared/messages/operator.h"

namespace covey {

struct MapWithPaths {
  MapId id = 0;
  OccupancyGrid grid;
  Trajectories trajectories;
};

// Writes map.yaml, map.pgm, map.png and trajectories/NAME.tum.
absl::Status WriteMapFolder(const std::filesystem::path& folder, const MapWithPaths& map);

// Writes the first map in `folder` and each other in maps/ID/. Every robot also has its trajectory in the top
// trajectories/, in the frame of its own map. With no maps, it writes an unknown one. Files that an earlier call wrote
// in `folder` and this one does not are removed, so that two runs never mix; no other file is touched.
absl::Status WriteMapFolders(const std::filesystem::path& folder, std::span<const MapWithPaths> maps);

// Writes NAME.tum in `folder` for each robot. Whatever a name holds, its file stays in `folder`. Here too an earlier
// call's files are removed; a hidden file beside `folder` lists them.
absl::Status WriteTrajectories(const std::filesystem::path& folder, const Trajectories& trajectories);

}  // namespace covey
