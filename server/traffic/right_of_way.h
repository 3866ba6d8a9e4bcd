// Who drives on, who goes another way and who waits, among the robots of one map. It knows nothing of what their routes
// are for.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "server/traffic/roads.h"

namespace covey {

struct Wait {
  enum class Cause : uint8_t {
    kLane,      // The other has the lane ahead.
    kInTheWay,  // The robot stood on the other's route.
    kDeadlock,
  };

  Cause cause = Cause::kLane;
  std::string for_robot;
  double lasted_s = 0;  // Since it was given its place.
};

struct RoadUser {
  Traveller robot;             // Its route is what it drives now: while it waits, the way to its place, or none.
  std::vector<Point2> wanted;  // The route of its own goal, if it has one.
  bool movable = true;         // If not, it is only kept clear of.
  bool gave_up = false;        // It says that another robot blocks it.
  double stalled_s = 0;        // For which it has had a route and got nowhere.
  double deadlocks = 0;        // That it has lately backed out of.
  std::optional<Wait> wait;

  // Results.
  bool has_new_route = false;
  bool queues = false;  // It is to stand until the robot ahead moves on.
};

// The terrain is asked for only when a robot has to leave its route.
using TerrainSource = std::function<const Terrain&()>;

void SettleRightOfWay(std::span<RoadUser> users, const OccupancyGrid& map, const TerrainSource& terrain,
                      const TrafficOptions& options);

// The nearest robot that is close ahead of `user` on its route, or null.
const RoadUser* BlockerOf(const RoadUser& user, std::span<const RoadUser> users);

}  // namespace covey
