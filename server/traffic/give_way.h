// Getting a robot that has nothing to do out of the way of those that have.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "server/traffic/roads.h"

namespace covey {

// Whether `robot` stands on the next few metres of another's route.
bool IsInTheWay(const Traveller& robot, std::span<const Traveller> fleet);

// Whether another robot near by has a goal.
bool HasTrafficNear(const Traveller& robot, std::span<const Traveller> fleet);

// Where to presume whatever has blocked `robot`, which must have a route, if none of `fleet` is near enough to be it.
std::optional<Point2> PlaceOfStranger(const Traveller& robot, std::span<const Traveller> fleet);

// A route, past no other robot, to the nearest place that is off everyone's route. Empty if there is none.
std::vector<Point2> RouteAside(Traveller robot, std::span<const Traveller> fleet, const Terrain& terrain,
                               const TrafficOptions& options);

}  // namespace covey
