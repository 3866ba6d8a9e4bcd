// Places that outlive a loop closure: each is fixed in a submap, and moves when that submap does.
#pragma once

#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/messages/operator.h"

namespace covey {

// From 0. An atlas numbers all its submaps, in the order that the server first heard of them. Anchored points and
// `SubmapFrames` number only those that are never forgotten, so that their ids hold for good.
using SubmapId = int;

struct AnchoredPoint {
  SubmapId submap = 0;
  Point2 in_submap = Point2::Zero();
};

// The most that a point `lever_m` from a frame's origin moves when the frame goes from one pose to the other.
inline double ShiftAt(double lever_m, const Pose2& a, const Pose2& b) {
  return Distance(a, b) + lever_m * AngleBetween(a, b);
}

// Where the lasting submaps of every map are, at one moment.
class SubmapFrames {
 public:
  struct Frame {
    MapId map = 0;
    Pose2 map_from_submap;
  };

  SubmapFrames() = default;
  explicit SubmapFrames(std::vector<Frame> frames) : frames_(std::move(frames)) {}

  // Fixes a point of `map`, which must have a submap, in the nearest one.
  AnchoredPoint Anchor(MapId map, const Point2& in_map) const;

  // Where a point that was anchored by these frames or earlier ones is now, and in which map.
  Point2 Resolve(const AnchoredPoint& point) const { return frames_[point.submap].map_from_submap * point.in_submap; }
  MapId MapOf(const AnchoredPoint& point) const { return frames_[point.submap].map; }

  const Frame& operator[](SubmapId submap) const { return frames_[submap]; }
  int size() const { return static_cast<int>(frames_.size()); }

 private:
  std::vector<Frame> frames_;
};

}  // namespace covey
