#include "server/exploration/boundary.h"

namespace covey {

MapId Boundary::Follow(const SubmapFrames& frames, MapId first_map) {
  if (!submap_) {
    submap_ = frames.Anchor(first_map, corners_.front()).submap;
  } else if (frames[*submap_].map != frame_.map) {
    corners_ = Transform(frames[*submap_].map_from_submap * frame_.map_from_submap.Inverse(), corners_);
  }
  frame_ = frames[*submap_];
  return frame_.map;
}

}  // namespace covey
