// Planar pose graphs in g2o's text format: VERTEX_SE2, EDGE_SE2 and FIX lines.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

struct G2oEdge {
  int64_t from = 0;
  int64_t to = 0;
  Pose2 from_from_to;
  Eigen::Matrix3d information = Eigen::Matrix3d::Identity();
  int line = 0;           // Of the file that it was read from.
  bool rejected = false;  // Such an edge is written as a comment.
};

struct G2oGraph {
  std::map<int64_t, Pose2> vertices;
  std::vector<G2oEdge> edges;
  std::set<int64_t> fixed;
};

// A vertex that only an edge names is put at the origin. Refuses any other kind of line, an information matrix that is
// not positive definite, and a file with no edge.
absl::StatusOr<G2oGraph> ReadG2o(const std::filesystem::path& path);

// With every digit that `ReadG2o` needs to read the same graph back.
absl::Status WriteG2o(const std::filesystem::path& path, const G2oGraph& graph);

}  // namespace covey
