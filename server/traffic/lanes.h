// Taking turns at a lane or a door that has room for one robot only.
#pragma once

#include <optional>

#include "server/traffic/roads.h"

namespace covey {

// A lane that two robots mean to drive from opposite ends.
struct Meeting {
  double own_m = 0;     // Along the robot's route, to its end of the lane.
  double others_m = 0;  // The same for the other robot.
  double length_m = 0;

  bool AreBothInside() const;
};

// The first such lane in the next few metres of the route of `robot`, however far `other` has yet to come.
std::optional<Meeting> MeetingInLane(const Traveller& robot, const Traveller& other, const OccupancyGrid& map);

// How long `robot` would stand at its end before `other` has come out. Negative if the lane will be clear by then.
double WaitAt(const Meeting& meeting, const Traveller& robot, const Traveller& other);

// How much sooner `robot` gets to its end than `other` does to the far one.
double LeadAt(const Meeting& meeting, const Traveller& robot, const Traveller& other);

// Whether `robot` is so near to the lane that it has to choose now.
bool IsAboutToEnter(const Meeting& meeting, const Traveller& robot);

// Whether `robot` is about to enter a lane that `other` is coming down, or will get to first.
bool MustWaitFor(const Traveller& other, const Traveller& robot, const OccupancyGrid& map);

// Whether the two are about to reach a lane side by side, and `other` is the nearer to it.
bool MustFallInBehind(const Traveller& other, const Traveller& robot, const OccupancyGrid& map);

// The way that `route` runs, `metres` along it.
Point2 HeadingAlong(std::span<const Point2> route, double metres);

}  // namespace covey
