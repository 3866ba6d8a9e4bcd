// The pose graph as the bytes of a covey.v1.PoseGraph.
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <string_view>

#include "server/mapping/graph_state.h"

namespace covey {

std::string Encode(const GraphState& graph);
absl::StatusOr<GraphState> DecodeGraph(std::string_view bytes);

}  // namespace covey
