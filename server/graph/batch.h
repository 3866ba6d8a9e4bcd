// Solving a whole graph from its constraints alone, whatever poses it has.
#pragma once

#include <vector>

#include "server/graph/pose_graph.h"

namespace covey {

// Believes every constraint, unless it may be false. The first pose of each connected part goes to the origin.
void SolveFromScratch(PoseGraph& graph);

// Finds the false loops and solves without them. The poses must be in the order driven, since a constraint that alone
// joins one to the next is taken for odometry, and believed. Information must be positive definite. Returns whether
// each constraint was kept.
std::vector<bool> SolveWithoutFalseLoops(PoseGraph& graph);

}  // namespace covey
