#include "server/mapping/anchor.h"

#include <limits>

namespace covey {

AnchoredPoint SubmapFrames::Anchor(MapId map, const Point2& in_map) const {
  SubmapId nearest = 0;
  double least = std::numeric_limits<double>::infinity();
  for (SubmapId submap = 0; submap < size(); ++submap) {
    const double squared = (frames_[submap].map_from_submap.position() - in_map).squaredNorm();
    if (frames_[submap].map == map && squared < least) {
      least = squared;
      nearest = submap;
    }
  }
  const Pose2& map_from_submap = frames_[nearest].map_from_submap;
  return {nearest, map_from_submap.Unrotate(in_map - map_from_submap.position())};
}

}  // namespace covey
