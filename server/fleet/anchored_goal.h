// A goal that stays on the place that it meant when the map moves.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "server/mapping/anchor.h"
#include "shared/messages/fleet.h"

namespace covey {

struct AnchoredGoal {
  uint64_t id = 0;                   // Zero until a robot is given it.
  std::vector<AnchoredPoint> route;  // Never empty; it ends at the goal.
  std::optional<double> yaw;         // In the submap of the route's end.
  bool is_errand = false;
};

AnchoredGoal AnchorGoal(const SubmapFrames& frames, MapId map, std::span<const Point2> route,
                        std::optional<double> yaw);

Goal ResolveGoal(const SubmapFrames& frames, const AnchoredGoal& goal);

}  // namespace covey
