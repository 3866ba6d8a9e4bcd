// Loops that bear one another out. A robot that passes a place twice closes a run of them; a chance match stands alone.
#pragma once

#include <vector>

#include "server/graph/pose_graph.h"

namespace covey {

enum class Standing : uint8_t {
  kOdometry,      // The only constraint between a pose and the next.
  kCorroborated,  // It agrees with two others whose ends are a few steps of odometry from its own.
  kAlone,
};

// Of each constraint. Two agree if the round trip through them is within `chi_squared`. The graph's poses are not
// looked at.
std::vector<Standing> FindStandings(const PoseGraph& graph, double chi_squared);

}  // namespace covey
