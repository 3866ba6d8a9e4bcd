// Choosing where a robot should stand to see past a frontier.
#pragma once

#include <optional>
#include <span>

#include "server/exploration/attempts.h"
#include "server/exploration/frontier.h"
#include "server/traffic/roads.h"

namespace covey {

struct View {
  Point2 target = Point2::Zero();    // One of the frontier's points.
  Point2 position = Point2::Zero();  // Open on the robot's roads.
  std::optional<double> yaw;         // Absent if the lidar sees all round.
};

bool SeesAllRound(const Capabilities& robot);

// A pose that `robot` can reach, close to the frontier and in sight of it, from which no robot has looked yet. Being
// close costs nothing, since a goal is replaced as soon as its frontier has been seen. A frontier that the robot
// could look into but not enter has a view only if it is near.
std::optional<View> FindView(const Frontier& frontier, const Traveller& robot, const CostGrid& roads,
                             const Terrain& terrain, const AttemptHistory& history, const FrontierOptions& options);

// A pose that `robot` can reach, close to `other` and in sight of it, as nearly towards `side` as may be.
std::optional<View> FindViewOfRobot(const Disc& other, const Point2& side, const Traveller& robot,
                                    const CostGrid& roads, const Terrain& terrain);

// The yaw that a goal must ask for, if the end of `route` does not bring the frontier into view anyway. A turn costs
// time, and in a tight place may be impossible.
std::optional<double> TurnOnArrival(const View& view, std::span<const Point2> route, const Capabilities& robot);

}  // namespace covey
