// The map that a robot draws for itself when it has no server: its latest keyframes, in its local frame.
#pragma once

#include <deque>
#include <vector>

#include "shared/grid/evidence_grid.h"
#include "shared/messages/keyframe.h"

namespace covey {

class OwnMap {
 public:
  // Costs only a copy, since most keyframes are never drawn.
  void Remember(const Keyframe& keyframe);
  // Draws a few more of them, so that no one step is long. Returns whether all are drawn.
  bool DrawMore();
  // Frees the drawing, and keeps the keyframes.
  void Undraw();

  Occupancy At(const Point2& point) const { return evidence_.At(point); }
  // The square that reaches `reach_m` from `centre`, less any margin in which nothing is drawn.
  OccupancyGrid Around(const Point2& centre, double reach_m) const;
  // Where the keyframes were made, oldest first.
  std::vector<Point2> Trail() const;

 private:
  static constexpr double kResolutionM = 0.1;

  struct View {
    Pose2 local_from_body;
    std::vector<PackedScan> scans;
  };

  std::deque<View> views_;
  size_t drawn_ = 0;
  EvidenceGrid evidence_{kResolutionM};
};

}  // namespace covey
