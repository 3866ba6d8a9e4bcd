// A start for the optimiser that owes nothing to an earlier guess.
#pragma once

#include "server/graph/pose_graph.h"

namespace covey {

// Sets the poses from the constraints alone: the headings first, then the positions, each by linear least squares. The
// first pose of each connected part goes to the origin.
void InitializePoses(PoseGraph& graph);

}  // namespace covey
