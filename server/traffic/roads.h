// Where one robot can drive to, given the map and the other robots, and by which route.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "server/traffic/terrain.h"
#include "shared/config/option_table.h"
#include "shared/messages/fleet.h"
#include "shared/search/cost_grid.h"

namespace covey {

struct TrafficOptions {
  double clearance_m = 0.06;
  double yield_s = 8;

  void Declare(const OptionTable& table);
};

// A robot in the frame of its map.
struct Traveller {
  std::string name;
  Capabilities capabilities;
  Pose2 map_from_body;
  bool standing = true;
  bool yielding = false;      // It takes no route that needs a robot near by to move.
  std::vector<Point2> route;  // What it has yet to drive; empty if it has no goal.

  const Point2& position() const { return map_from_body.position(); }
  double radius_m() const { return capabilities.footprint.OuterRadius(); }
};

// Robots nearer than this are in one another's traffic.
inline constexpr double kTrafficRangeM = 3;

// The limit to which a terrain must measure room for these robots.
double RoomLimitFor(std::span<const Traveller> robots, const TrafficOptions& options);

// Updates `terrain` for these robots: where they stand is free, and the lowest decides what is in the way of all.
std::vector<Tile> UpdateTerrainFor(std::span<const Traveller> robots, const MapSnapshot& map, double room_limit_m,
                                   const Polygon& boundary, Terrain& terrain);

// The cost to `robot` of each cell that it can reach over known floor; all others are blocked. It stays inside the
// boundary once it is there, and standing robots are dear to pass. `fleet` may include `robot`.
CostGrid RoadsFor(const Traveller& robot, std::span<const Traveller> fleet, const Terrain& terrain,
                  const TrafficOptions& options);

// As `RoadsFor`, on a grid of its own that holds only the square round `area`, so its cost does not grow with the map.
CostGrid RoadsWithin(const Disc& area, const Traveller& robot, std::span<const Traveller> fleet, const Terrain& terrain,
                     const TrafficOptions& options);

// The same, round the robot and `place`. Try it first: a place that is open on it needs no more.
CostGrid RoadsTowards(const Point2& place, const Traveller& robot, std::span<const Traveller> fleet,
                      const Terrain& terrain, const TrafficOptions& options);

// Straight legs from the robot to `goal`, which must be open on its `roads`.
std::vector<Point2> RouteTo(const Point2& goal, const Traveller& robot, const CostGrid& roads);

// The part of `route` from its nearest point to `position` onwards. `route` must not be empty.
std::vector<Point2> RemainderOf(std::span<const Point2> route, const Point2& position);

// Whether the map now shows the robot's route to run into something.
bool IsRouteCut(const Traveller& robot, const Terrain& terrain);

}  // namespace covey
