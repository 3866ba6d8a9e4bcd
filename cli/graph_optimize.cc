#include <absl/strings/str_format.h>

#include <algorithm>
#include <iostream>
#include <memory>

#include "cli/commands.h"
#include "cli/output/json.h"
#include "server/graph/batch.h"
#include "shared/config/terminal.h"
#include "shared/formats/g2o.h"

namespace covey {
namespace {

struct GraphOptimizeFlags {
  std::filesystem::path in;
  std::filesystem::path out;
  bool robust = false;
  bool json = false;
};

// Its poses are in the order of the vertices' ids.
PoseGraph ToPoseGraph(const G2oGraph& file) {
  PoseGraph graph;
  std::map<int64_t, int> nodes;
  for (const auto& [id, pose] : file.vertices) {
    nodes[id] = static_cast<int>(graph.poses.size());
    graph.poses.push_back(pose);
  }
  for (const G2oEdge& edge : file.edges) {
    graph.constraints.push_back({nodes[edge.from], nodes[edge.to], edge.from_from_to, edge.information});
  }
  return graph;
}

// Moves the file's vertices to the solution. In each connected part one stays where it is: the first that is fixed, or
// else the first. Returns the number of parts.
size_t MoveVertices(const PoseGraph& solved, G2oGraph& file) {
  const std::vector<int> parts = FindComponents(solved);
  std::map<int, Pose2> file_from_part;
  for (const bool fixed_only : {true, false}) {
    for (size_t node = 0; const auto& [id, pose] : file.vertices) {
      if (!fixed_only || file.fixed.contains(id))
        file_from_part.try_emplace(parts[node], pose * solved.poses[node].Inverse());
      ++node;
    }
    if (fixed_only && file_from_part.size() < file.fixed.size()) {
      PrintWarning("only the first FIX vertex of each connected part stays where it is");
    }
  }
  for (size_t node = 0; auto& [id, pose] : file.vertices) {
    pose = file_from_part[parts[node]] * solved.poses[node];
    ++node;
  }
  return file_from_part.size();
}

absl::Status OptimizeGraph(const GraphOptimizeFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(G2oGraph file, ReadG2o(flags.in));
  PoseGraph graph = ToPoseGraph(file);
  std::vector<bool> kept(file.edges.size(), true);
  if (flags.robust) {
    kept = SolveWithoutFalseLoops(graph);
  } else {
    SolveFromScratch(graph);
  }

  double chi_squared = 0;
  std::vector<int> rejected_lines;
  for (size_t i = 0; i < kept.size(); ++i) {
    file.edges[i].rejected = !kept[i];
    if (kept[i]) {
      chi_squared += graph.ChiSquaredOf(graph.constraints[i]);
    } else {
      rejected_lines.push_back(file.edges[i].line);
    }
  }
  if (!std::isfinite(chi_squared)) {
    return absl::InvalidArgumentError(flags.in.string() +
                                      ": cannot be solved; its information spans too many powers of ten");
  }
  const size_t parts = MoveVertices(graph, file);
  if (parts > 1)
    PrintWarning(absl::StrFormat("the graph has %d parts that no edge joins; each is solved alone", parts));
  COVEY_RETURN_IF_ERROR(WriteG2o(flags.out, file));

  const Json json = {{"vertices", file.vertices.size()},
                     {"edges", file.edges.size()},
                     {"parts", parts},
                     {"chi_squared", Rounded(chi_squared, 6)},
                     {"rejected_lines", rejected_lines}};
  const std::string rejected = flags.robust ? absl::StrFormat(" (%d rejected)", rejected_lines.size()) : "";
  std::cout << (flags.json ? FormatJson(json)
                           : absl::StrFormat("%d vertices, %d edges%s: chi-squared %.3f\n", file.vertices.size(),
                                             file.edges.size(), rejected, chi_squared));
  return absl::OkStatus();
}

}  // namespace

void AddGraphOptimizeCommand(Command graph) {
  const auto flags = std::make_shared<GraphOptimizeFlags>();
  Command command = graph.Subcommand("optimize", "Solve a planar pose graph, whatever its vertices say.",
                                     "covey graph optimize intel.g2o --out solved.g2o");
  command.Add("graph", "IN.g2o", flags->in, "VERTEX_SE2 and EDGE_SE2 lines.").Required();
  command.Add("--out", "OUT.g2o", flags->out, "Where to write the solved graph.").Required();
  command.AddSwitch("--robust", flags->robust, "Find false loops, and leave them out.");
  command.AddSwitch("--json", flags->json, "Print JSON.");
  command.OnRun([flags] { return OptimizeGraph(*flags); });
}

}  // namespace covey
