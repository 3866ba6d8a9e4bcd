#include <google/protobuf/stubs/logging.h>

#include <array>

#include "server/store/graph_encoding.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/message_targets.h"
#include "tests/fuzz/rehearsal.h"
#include "tests/fuzz/script.h"
#include "tests/support/results.h"

namespace covey {
namespace {

template <auto kDecode>
absl::Status DecodeTwice(std::string_view bytes) {
  COVEY_ASSIGN_OR_RETURN(const auto value, kDecode(bytes));
  const std::string stored = Encode(value);
  Promise(Encode(Must(kDecode(stored))).size() == stored.size(), "a stored value reads back whole");
  return absl::OkStatus();
}

// These two lists are in the same order.
constexpr std::array kBlobDecoders = {
    DecodeTwice<DecodeHello>,   DecodeTwice<DecodeKeyframe>,  DecodeTwice<DecodeMission>,
    DecodeTwice<DecodeOrders>,  DecodeTwice<DecodeFloorPlan>, DecodeTwice<DecodeMapGraph>,
    DecodeTwice<DecodeMapNews>, DecodeTwice<DecodeMapNotes>,  DecodeTwice<DecodeGraph>};

ScriptKinds BlobKinds() {
  static const std::array<const google::protobuf::Message*, kBlobDecoders.size()> kinds = {
      &v1::Hello::default_instance(),   &v1::Keyframe::default_instance(),  &v1::Mission::default_instance(),
      &v1::Orders::default_instance(),  &v1::FloorPlan::default_instance(), &v1::MapGraph::default_instance(),
      &v1::MapNews::default_instance(), &v1::MapNotes::default_instance(),  &v1::PoseGraph::default_instance()};
  return kinds;
}

}  // namespace

absl::Status FuzzBlobs(std::string_view input) {
  const google::protobuf::LogSilencer quiet;
  absl::Status status;
  for (const auto& [kind, bytes] : ReadScript(input, BlobKinds())) status.Update(kBlobDecoders[kind](bytes));
  return status;
}

std::vector<std::string> BlobSeeds() {
  const Rehearsal rehearsal = Rehearse({.profile = 1, .task = Task::kPatrol, .in_saved_map = true, .steps = 3});
  const Rehearsal::Robot& robot = rehearsal.robots.front();
  v1::Mission mission;
  mission.set_id(1);
  mission.set_state(v1::MISSION_STATE_RUNNING);
  *mission.mutable_spec() = rehearsal.submit.spec();
  const auto with_map = std::ranges::find_if(robot.responses, &v1::LinkResponse::has_map_news);
  Promise(with_map != robot.responses.end(), "the robot is sent its map");
  const std::array blobs = {robot.requests[0].hello().SerializeAsString(),
                            robot.requests[0].keyframes(0).keyframe().SerializeAsString(),
                            mission.SerializeAsString(),
                            Encode(Orders{.revision = 2, .stopped = true, .settings = {"a=1"}}),
                            rehearsal.import.plan().SerializeAsString(),
                            Encode(G2oGraph{{{0, Pose2()}, {1, Pose2(1, 2, 3)}}, {{.to = 1}}, {0}}),
                            with_map->map_news().SerializeAsString(),
                            Encode(MapNotes{{{"dock", {1, 2}, 3}}, {{"bay", {{0, 0}, {1, 0}, {1, 1}}, 0.2}}}),
                            Encode(rehearsal.graph)};
  std::vector<std::string> seeds;
  for (const std::string& blob : blobs) seeds.push_back(WriteScript(std::array{ScriptLine{seeds.size(), blob}}));
  return seeds;
}

std::string MutateBlobs(std::string_view input, std::mt19937& random) {
  return MutateScript(input, BlobKinds(), random);
}

}  // namespace covey
