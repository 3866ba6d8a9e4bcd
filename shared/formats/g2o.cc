#include "shared/formats/g2o.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <charconv>
#include <limits>

#include "shared/formats/files.h"
#include "shared/formats/limits.h"
#include "shared/formats/text_reader.h"
#include "shared/formats/words.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using Words = std::span<const std::string_view>;

constexpr double kFarthestVertexM = 1e8;
constexpr double kMostInformation = 1e20;

absl::StatusOr<int64_t> ParseId(std::string_view word) {
  int64_t id = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), id);
  if (error == std::errc() && end == word.data() + word.size() && id >= 0) return id;
  return absl::InvalidArgumentError("a vertex's id is " + Quoted(word) + "; write a whole number from 0");
}

absl::StatusOr<Pose2> ParsePose(Words words) {
  Eigen::Vector3d pose;
  for (int i = 0; i < 3; ++i) {
    const absl::StatusOr<double> number = ParseNumber(words[i], -kFarthestVertexM, kFarthestVertexM);
    if (!number.ok()) return About(i == 0 ? "x" : i == 1 ? "y" : "yaw", number.status());
    pose[i] = *number;
  }
  return Pose2(pose.x(), pose.y(), pose.z());
}

absl::StatusOr<Eigen::Matrix3d> ParseInformation(Words words) {
  Eigen::Matrix3d information;
  auto word = words.begin();
  for (int i = 0; i < 3; ++i) {
    for (int j = i; j < 3; ++j) {
      const absl::StatusOr<double> number = ParseNumber(*word++, -kMostInformation, kMostInformation);
      if (!number.ok()) return About(absl::StrCat("I", i + 1, j + 1, " of the information matrix"), number.status());
      information(i, j) = information(j, i) = *number;
    }
  }
  if (information.llt().info() == Eigen::Success && information.diagonal().minCoeff() >= 1 / kMostInformation)
    return information;
  return absl::InvalidArgumentError("the information matrix is not positive definite; write I11 I12 I13 I22 I23 I33");
}

absl::Status WrongCount(Words words, std::string_view form) {
  return absl::InvalidArgumentError(
      absl::StrFormat("%s has %d values; write %s", std::string(words[0]), words.size() - 1, std::string(form)));
}

absl::Status AddVertex(Words words, G2oGraph& graph) {
  if (words.size() != 5) return WrongCount(words, "id x y yaw");
  COVEY_ASSIGN_OR_RETURN(const int64_t id, ParseId(words[1]));
  COVEY_ASSIGN_OR_RETURN(const Pose2 pose, ParsePose(words.subspan(2)));
  if (graph.vertices.emplace(id, pose).second) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("vertex ", id, " is given twice"));
}

absl::Status AddEdge(Words words, int line, G2oGraph& graph) {
  if (words.size() != 12) return WrongCount(words, "from to x y yaw I11 I12 I13 I22 I23 I33");
  G2oEdge& edge = graph.edges.emplace_back(G2oEdge{.line = line});
  COVEY_ASSIGN_OR_RETURN(edge.from, ParseId(words[1]));
  COVEY_ASSIGN_OR_RETURN(edge.to, ParseId(words[2]));
  COVEY_ASSIGN_OR_RETURN(edge.from_from_to, ParsePose(words.subspan(3)));
  COVEY_ASSIGN_OR_RETURN(edge.information, ParseInformation(words.subspan(6)));
  return absl::OkStatus();
}

absl::Status AddFixed(Words words, G2oGraph& graph) {
  for (const std::string_view word : words.subspan(1)) {
    COVEY_ASSIGN_OR_RETURN(const int64_t id, ParseId(word));
    graph.fixed.insert(id);
  }
  return absl::OkStatus();
}

absl::Status CheckGraphSize(const G2oGraph& graph) {
  if (std::max({graph.vertices.size(), graph.edges.size(), graph.fixed.size()}) <= kMaxGraphItems)
    return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("the graph is over the limit of %d vertices, or as many edges", kMaxGraphItems));
}

void AppendNumbers(std::initializer_list<double> numbers, std::string& text) {
  for (const double number : numbers) text += " " + FormatNumber(number);
}

}  // namespace

absl::StatusOr<G2oGraph> ReadG2o(const std::filesystem::path& path) {
  G2oGraph graph;
  std::vector<std::string_view> words;
  int line = 0;
  COVEY_RETURN_IF_ERROR(ReadLines(path, [&](std::string_view text) {
    line += line < std::numeric_limits<int>::max() ? 1 : 0;
    SplitWords(text.substr(0, text.find('#')), words);
    if (words.empty()) return absl::OkStatus();
    if (absl::Status size = CheckGraphSize(graph); !size.ok()) return size;
    if (words[0] == "EDGE_SE2") return AddEdge(words, line, graph);
    if (words[0] == "VERTEX_SE2") return AddVertex(words, graph);
    if (words[0] == "FIX") return AddFixed(words, graph);
    return absl::InvalidArgumentError(Quoted(words[0]) +
                                      " is not VERTEX_SE2, EDGE_SE2 or FIX; covey reads planar pose graphs");
  }));
  if (graph.edges.empty()) return absl::InvalidArgumentError(path.string() + ": holds no EDGE_SE2 line");
  for (const G2oEdge& edge : graph.edges) {
    graph.vertices.try_emplace(edge.from);
    graph.vertices.try_emplace(edge.to);
  }
  COVEY_RETURN_IF_ERROR(At(path.string(), CheckGraphSize(graph)));
  for (const int64_t id : graph.fixed) {
    if (graph.vertices.contains(id)) continue;
    return absl::InvalidArgumentError(absl::StrCat(path.string(), ": FIX names vertex ", id, ", which is not there"));
  }
  return graph;
}

absl::Status WriteG2o(const std::filesystem::path& path, const G2oGraph& graph) {
  std::string text;
  for (const auto& [id, pose] : graph.vertices) {
    absl::StrAppend(&text, "VERTEX_SE2 ", id);
    AppendNumbers({pose.x(), pose.y(), pose.yaw()}, text);
    text += '\n';
  }
  for (const int64_t id : graph.fixed) absl::StrAppend(&text, "FIX ", id, "\n");
  for (const G2oEdge& edge : graph.edges) {
    const Eigen::Matrix3d& matrix = edge.information;
    absl::StrAppend(&text, edge.rejected ? "# " : "", "EDGE_SE2 ", edge.from, " ", edge.to);
    AppendNumbers({edge.from_from_to.x(), edge.from_from_to.y(), edge.from_from_to.yaw()}, text);
    AppendNumbers({matrix(0, 0), matrix(0, 1), matrix(0, 2), matrix(1, 1), matrix(1, 2), matrix(2, 2)}, text);
    text += '\n';
  }
  return WriteFile(path, text);
}

}  // namespace covey
