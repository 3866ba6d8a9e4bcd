// The flat stretches of wall in one scan, any of which might be a shut door.
#pragma once

#include <span>
#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/messages/keyframe.h"

namespace covey {

struct Panel {
  Pose2 body_from_panel;  // At its middle, with x out of the wall.
  double width_m = 0;
  // It is as wide as a door, and set back from what is on both sides of it, or a little forward.
  bool is_framed = false;
};

// A long wall is cut into panels of about a door's width. Scans show steps that a map's cells are too coarse for.
std::vector<Panel> FindPanels(std::span<const Beam> beams);

}  // namespace covey
