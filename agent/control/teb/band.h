// A timed elastic band: where the robot will be, and when.
#pragma once

#include <span>
#include <vector>

#include "agent/control/teb/scene.h"

namespace covey {

inline constexpr double kKnotTurnRad = 0.2;  // Between knots, once they are respaced.

struct Knot {
  Pose2 local_from_body;
  double time_s = 0;
};

// Two knots or more, joined by arcs. The first is the robot at time zero, and times rise.
using Band = std::vector<Knot>;

// A first guess: what the robot would do if it simply followed `path`.
Band SeedBand(std::span<const Point2> path, const BandScene& scene);

// Last step's `band`, made to begin at the robot and to end at the scene's goal. Empty if either has left it.
Band CarryOver(Band band, const BandScene& scene, double period_s);

// The same motion, with knots spread evenly over its travel, its turns and its waits.
Band Respaced(const Band& band, const BandScene& scene);

// The steady velocity that does what the first `seconds` of `band` do.
Twist2 MeanVelocity(const Band& band, double seconds);

// For how long the body can follow `band`, between its knots too, and keep `gap_m`; or `most_s` if that is less.
double FeasibleTime(const Band& band, const GapField& field, double gap_m, double most_s);

}  // namespace covey
