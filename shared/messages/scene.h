// One moment of one map, for somebody who is watching: the plain form of operator.proto's `GetScene`.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "shared/grid/grid.h"
#include "shared/messages/operator.h"

namespace covey {

struct SceneWish {
  MapId map = 0;       // Zero, or one that is no more, for the first.
  int most_cells = 0;  // Along the grid's longer side. Zero for no grid.
  bool with_trees = false;
  uint64_t after_event = 0;
};

struct SceneTree {
  std::vector<Point2> nodes;
  std::vector<uint32_t> parents;  // The index of each node's. The root is its own.
};

struct Scene {
  MapId map = 0;  // Zero while there is none.
  std::vector<MapId> maps;
  OccupancyGrid grid;
  std::optional<Mission> mission;  // The first that has not ended, or else the last.
  std::vector<RobotInfo> robots;   // Of every map.
  std::map<std::string, std::vector<Point2>> routes;
  std::vector<Point2> frontiers;
  std::vector<SceneTree> trees;
  std::vector<Event> events;
  uint64_t last_event = 0;  // They count from 1 each time that the server starts.
};

}  // namespace covey
