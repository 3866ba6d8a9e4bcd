// The map as one robot's errand needs it: with what the robot does not fit under, with room to go round the outside of
// all that is known, and in cells that suit the robot's size.
#pragma once

#include <span>

#include "server/mapping/map_snapshot.h"
#include "server/traffic/roads.h"
#include "shared/messages/keyframe.h"

namespace covey {

// It reaches towards `goal`, but need not hold one that is far away. Robots of `fleet` are not drawn. All that is
// outside `boundary` is occupied, if there is one and the robot is inside it.
OccupancyGrid DrawChart(const MapSnapshot& map, const Traveller& robot, std::span<const Traveller> fleet,
                        const Point2& goal, const Polygon& boundary);

// Frees whatever stands alone and measures no more than `size_m` across, since it may be someone who has since left.
OccupancyGrid WithoutSmallThings(OccupancyGrid chart, double size_m);

// Frees whatever `scans` see through. A door that was seen shut for long takes many scans to fade from the map.
void FreeWhatHasGone(std::span<const PackedScan> scans, const Pose2& map_from_body, OccupancyGrid& map);

// Frees whatever stands where `earlier` showed open floor, since it is no wall.
void FreeWhatHasCome(const OccupancyGrid& earlier, OccupancyGrid& map);

}  // namespace covey
