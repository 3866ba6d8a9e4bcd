// A mission's boundary. It stays put in its map, and goes with that map when it joins another.
#pragma once

#include <optional>
#include <utility>

#include "server/mapping/anchor.h"
#include "shared/geometry/polygon.h"

namespace covey {

class Boundary {
 public:
  // `corners` is empty for none.
  explicit Boundary(Polygon corners) : corners_(std::move(corners)) {}

  // Returns the map that the boundary is in now. The first call ties it to `first_map`, which must have a submap.
  MapId Follow(const SubmapFrames& frames, MapId first_map);

  // In the frame of that map.
  const Polygon& corners() const { return corners_; }

 private:
  Polygon corners_;
  std::optional<SubmapId> submap_;
  SubmapFrames::Frame frame_;  // Of that submap, at the last call.
};

}  // namespace covey
