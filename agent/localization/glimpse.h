// What a robot has seen, in the form in which it is compared with a saved map.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/matching/surface_points.h"
#include "shared/messages/keyframe.h"

namespace covey {

struct SightLine {
  Point2 from = Point2::Zero();
  Point2 to = Point2::Zero();
  bool hit = false;  // Otherwise it was still clear at `to`.
};

struct Glimpse {
  SurfacePoints points;
  std::vector<SightLine> lines;  // Their ends are evenly spaced, so that near walls do not outvote far ones.
};

std::vector<SightLine> SightLinesOf(std::span<const PackedScan> scans);

// The glimpses of the last few metres.
class Glimpses {
 public:
  // Keeps `glimpse`, which is in the body frame, if the robot has moved since the last. Says whether it did.
  bool Add(const Glimpse& glimpse, const Pose2& local_from_body);
  void Clear() { kept_.clear(); }
  void ForgetNewest() {
    if (!kept_.empty()) kept_.pop_front();
  }

  // All as one, with each place once, as it was seen last.
  Glimpse MergedIn(const Pose2& local_from_body) const;

 private:
  std::deque<std::pair<Pose2, Glimpse>> kept_;  // Newest first.
};

}  // namespace covey
