#include "server/store/graph_encoding.h"

#include <utility>

#include "shared/rpc/fields.h"

namespace covey {
namespace {

void WriteKey(const SubmapKey& key, v1::SubmapKey& proto) {
  proto.set_robot(key.robot);
  proto.set_boot(key.boot);
  proto.set_index(key.index);
}

SubmapKey ReadKey(const v1::SubmapKey& proto) {
  return {.robot = proto.robot(), .boot = proto.boot(), .index = proto.index()};
}

}  // namespace

std::string Encode(const GraphState& graph) {
  v1::PoseGraph proto;
  for (const SubmapState& submap : graph.submaps) {
    v1::PoseGraph::Submap& out = *proto.add_submaps();
    WriteKey(submap.key, *out.mutable_key());
    out.set_map_id(submap.map);
    out.set_spent_keyframes(static_cast<uint32_t>(submap.spent_keyframes));
    out.set_retired(submap.retired);
    if (submap.host) WriteKey(*submap.host, *out.mutable_host());
    ToProto(submap.map_from_submap, *out.mutable_map_from_submap());
    for (const Pose2& pose : submap.submap_from_keyframes) ToProto(pose, *out.add_submap_from_keyframes());
  }
  for (const LoopState& loop : graph.loops) {
    v1::PoseGraph::Loop& out = *proto.add_loops();
    WriteKey(loop.from, *out.mutable_source());
    WriteKey(loop.to, *out.mutable_target());
    ToProto(loop.from_from_to, *out.mutable_source_from_target());
    ToProto(loop.information, *out.mutable_information());
  }
  return proto.SerializeAsString();
}

absl::StatusOr<GraphState> DecodeGraph(std::string_view bytes) {
  v1::PoseGraph proto;
  if (!proto.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    return absl::InvalidArgumentError("the pose graph is damaged");
  }
  FieldReader read("pose graph");
  GraphState graph;
  for (const v1::PoseGraph::Submap& in : proto.submaps()) {
    SubmapState submap{.key = ReadKey(in.key()),
                       .map = static_cast<MapId>(read.Counter("map_id", in.map_id(), 1)),
                       .map_from_submap = read.Pose("map_from_submap", in.map_from_submap()),
                       .spent_keyframes = in.spent_keyframes(),
                       .retired = in.retired()};
    if (in.has_host()) submap.host = ReadKey(in.host());
    for (const v1::Pose2& pose : in.submap_from_keyframes()) {
      submap.submap_from_keyframes.push_back(read.Pose("submap_from_keyframes", pose, kMaxSubmapM));
    }
    graph.submaps.push_back(std::move(submap));
  }
  for (const v1::PoseGraph::Loop& in : proto.loops()) {
    graph.loops.push_back({.from = ReadKey(in.source()),
                           .to = ReadKey(in.target()),
                           .from_from_to = read.Pose("source_from_target", in.source_from_target()),
                           .information = read.Matrix("information", in.information())});
  }
  return read.Finish(std::move(graph));
}

}  // namespace covey
