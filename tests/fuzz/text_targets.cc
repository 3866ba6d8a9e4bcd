#include "tests/fuzz/text_targets.h"

#include <algorithm>
#include <cmath>

#include "cli/evaluation/trajectory_error.h"
#include "shared/config/terminal.h"
#include "shared/formats/carmen.h"
#include "shared/formats/g2o.h"
#include "shared/formats/relations.h"
#include "shared/formats/text_decoder.h"
#include "shared/formats/text_reader.h"
#include "shared/formats/tum.h"
#include "shared/status/status.h"
#include "tests/fuzz/harness.h"
#include "tests/support/packing.h"
#include "tests/support/results.h"

namespace covey {
namespace {

bool IsSamePose(const Pose2& a, const Pose2& b, double slack) {
  return Distance(a, b) <= slack && AngleBetween(a, b) <= std::max(slack, 1e-9);
}

}  // namespace

absl::Status FuzzText(std::string_view input) {
  std::string whole;
  TextDecoder().Append(input, whole);
  std::string pieced;
  TextDecoder decoder;
  for (size_t at = 0; at < input.size(); at += 7) decoder.Append(input.substr(at, 7), pieced);
  Promise(pieced == whole, "text is the same wherever its blocks end");
  const std::string shown = Printable(input);
  Promise(Printable(shown) == shown && shown.find_first_of("\x1B\n") == std::string::npos, "shown text is harmless");

  return ReadLines(AsFile(input), [](std::string_view line) {
    Promise(line.find_first_of("\r\n") == std::string_view::npos, "a line has no ending in it");
    return absl::OkStatus();
  });
}

std::vector<std::string> TextSeeds() {
  const std::string text = "\xEF\xBB\xBFone\r\ntwo\rcaf\xC3\xA9\n\n# four";
  std::vector<std::string> seeds = {text, std::string("\xFF\xFEx\0\r\0\n\0\x3D\xD8\x00\xDE", 12),
                                    std::string("\xFE\xFF\0x\0\n\0\xE9", 8)};
  for (const Packing packing : {Packing::kGzip, Packing::kBzip2, Packing::kXz}) seeds.push_back(Packed(text, packing));
  return seeds;
}

absl::Status FuzzCarmen(std::string_view input) {
  COVEY_ASSIGN_OR_RETURN(CarmenReader log, CarmenReader::Open(AsFile(input)));
  for (double time_s = -1;;) {
    COVEY_ASSIGN_OR_RETURN(const std::optional<SensorFrame> frame, log.Next());
    if (!frame) return absl::OkStatus();
    Promise(frame->time_s > time_s && std::isfinite(frame->time_s), "a log's time goes forward");
    Promise(frame->odom_from_body.position().allFinite(), "odometry is finite");
    time_s = frame->time_s;
    Promise(Unpack(Pack(frame->scans.at(0), frame->velocity)).size() <= frame->scans[0].ranges_m.size(),
            "packing makes no beams");
  }
}

std::vector<std::string> CarmenSeeds() {
  return {
      "# A log.\nPARAM robot_width 0.5 host 0\nODOM 0 0 0 0 0 0 9.9 host 0\n"
      "FLASER 3 1.5 2.25 81.83 0.1 0 0 0 0 0 10.0 host 0.1\nFLASER 4 1 2 3 4 1.1 0 0.5 1 0 0.5 10.2 host 0.3\n",
      "ROBOTLASER1 0 -1.57 3.14 1.57 30 0.01 0 3 1 2 3 1 7 0.1 0 0 0 0 0 0.5 0.1 0.5 0.3 1000 5.0 host 0.1\n"
      "ROBOTLASER1 0 -1.57 3.14 1.57 30 0.01 0 3 1 2 3 0 0.2 0 0 0.1 0 0 0.5 0.1 0.5 0.3 5.1 host 0.2\n"};
}

absl::Status FuzzG2o(std::string_view input) {
  COVEY_ASSIGN_OR_RETURN(const G2oGraph graph, ReadG2o(AsFile(input)));
  COVEY_RETURN_IF_ERROR(WriteG2o(FuzzPath("copy"), graph));
  const G2oGraph copy = Must(ReadG2o(FuzzPath("copy")));
  const auto same_vertex = [](const auto& a, const auto& b) {
    return a.first == b.first && IsSamePose(a.second, b.second, 0);
  };
  const auto same_edge = [](const G2oEdge& a, const G2oEdge& b) {
    return a.from == b.from && a.to == b.to && a.information == b.information &&
           IsSamePose(a.from_from_to, b.from_from_to, 0);
  };
  Promise(copy.fixed == graph.fixed && std::ranges::equal(copy.vertices, graph.vertices, same_vertex) &&
              std::ranges::equal(copy.edges, graph.edges, same_edge),
          "a graph reads back as it was written");
  return absl::OkStatus();
}

std::vector<std::string> G2oSeeds() {
  return {
      "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1.5 -2 0.5 # A comment.\nFIX 0\n"
      "EDGE_SE2 0 1 1.5 -2 0.5 100 1 2 100 3 400\nEDGE_SE2 1 2 1 0 3.1 1e2 0 0 1e2 0 1e3\n"};
}

absl::Status FuzzTrajectory(std::string_view input) {
  const std::filesystem::path file = AsFile(input);
  COVEY_ASSIGN_OR_RETURN(const std::vector<Relation> relations, ReadRelations(file));
  const Timeline straight({{0, Pose2()}, {100, Pose2(100, 0, 0)}});
  Promise(std::isfinite(CompareWithRelations(straight, relations).all.mean_square_m2), "errors are finite");

  COVEY_ASSIGN_OR_RETURN(const std::vector<StampedPose> poses, ReadTum(file));
  if (poses.empty()) return absl::OkStatus();
  Promise(std::isfinite(CompareWithTruth(straight, Timeline(poses)).mean_square_m2), "errors are finite");
  COVEY_RETURN_IF_ERROR(WriteTum(FuzzPath("copy"), poses));
  const auto same = [](const StampedPose& a, const StampedPose& b) {
    return std::abs(a.stamp_s - b.stamp_s) <= 2e-6 && IsSamePose(a.pose, b.pose, 2e-6);
  };
  Promise(std::ranges::equal(Must(ReadTum(FuzzPath("copy"))), poses, same),
          "a trajectory reads back as it was written");
  return absl::OkStatus();
}

std::vector<std::string> TrajectorySeeds() {
  return {
      "# Either format has eight numbers.\n0.5 1 2 0 0 0 0 1\n1.5 75 -2.5 0 0 0 0.6 0.8\n120 3 4 0 0.5 0.5 0.5 0.5\n"};
}

}  // namespace covey
