#include "server/fleet/anchored_goal.h"

namespace covey {

AnchoredGoal AnchorGoal(const SubmapFrames& frames, MapId map, std::span<const Point2> route,
                        std::optional<double> yaw) {
  AnchoredGoal goal;
  for (const Point2& corner : route) goal.route.push_back(frames.Anchor(map, corner));
  if (yaw) goal.yaw = *yaw - frames[goal.route.back().submap].map_from_submap.yaw();
  return goal;
}

Goal ResolveGoal(const SubmapFrames& frames, const AnchoredGoal& goal) {
  Goal resolved{.id = goal.id, .position = frames.Resolve(goal.route.back()), .is_errand = goal.is_errand};
  for (const AnchoredPoint& corner : goal.route) resolved.route.push_back(frames.Resolve(corner));
  if (goal.yaw) resolved.yaw = WrapAngle(*goal.yaw + frames[goal.route.back().submap].map_from_submap.yaw());
  return resolved;
}

}  // namespace covey
