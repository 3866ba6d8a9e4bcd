#include "shared/rpc/encoding.h"

#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/library_messages.h"
#include "shared/rpc/map_messages.h"
#include "shared/rpc/operator_messages.h"

namespace covey {
namespace {

template <typename Proto, typename Plain>
std::string EncodeAs(const Plain& plain) {
  Proto proto;
  ToProto(plain, proto);
  return proto.SerializeAsString();
}

template <typename Proto, typename Plain>
absl::StatusOr<Plain> DecodeAs(std::string_view bytes) {
  Proto proto;
  if (!proto.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    return absl::InvalidArgumentError("a " + proto.GetTypeName() + " is damaged");
  }
  return FromProto(proto);
}

}  // namespace

std::string Encode(const Hello& hello) { return EncodeAs<v1::Hello>(hello); }
std::string Encode(const Keyframe& keyframe) { return EncodeAs<v1::Keyframe>(keyframe); }
std::string Encode(const Mission& mission) { return EncodeAs<v1::Mission>(mission); }
std::string Encode(const Orders& orders) { return EncodeAs<v1::Orders>(orders); }
std::string Encode(const RobotStatus& status) { return EncodeAs<v1::RobotStatus>(status); }
std::string Encode(const FloorPlan& plan) { return EncodeAs<v1::FloorPlan>(plan); }
std::string Encode(const G2oGraph& graph) { return EncodeAs<v1::MapGraph>(graph); }
std::string Encode(const MapNews& news) { return EncodeAs<v1::MapNews>(news); }
std::string Encode(const MapNotes& notes) { return EncodeAs<v1::MapNotes>(notes); }

absl::StatusOr<Hello> DecodeHello(std::string_view bytes) { return DecodeAs<v1::Hello, Hello>(bytes); }
absl::StatusOr<Keyframe> DecodeKeyframe(std::string_view bytes) { return DecodeAs<v1::Keyframe, Keyframe>(bytes); }
absl::StatusOr<Mission> DecodeMission(std::string_view bytes) { return DecodeAs<v1::Mission, Mission>(bytes); }
absl::StatusOr<Orders> DecodeOrders(std::string_view bytes) { return DecodeAs<v1::Orders, Orders>(bytes); }
absl::StatusOr<FloorPlan> DecodeFloorPlan(std::string_view bytes) { return DecodeAs<v1::FloorPlan, FloorPlan>(bytes); }
absl::StatusOr<G2oGraph> DecodeMapGraph(std::string_view bytes) { return DecodeAs<v1::MapGraph, G2oGraph>(bytes); }
absl::StatusOr<MapNews> DecodeMapNews(std::string_view bytes) { return DecodeAs<v1::MapNews, MapNews>(bytes); }
absl::StatusOr<MapNotes> DecodeMapNotes(std::string_view bytes) { return DecodeAs<v1::MapNotes, MapNotes>(bytes); }

uint64_t DigestOf(const LibraryMap* map) {
  if (map == nullptr) return 0;
  uint64_t digest = 0xCBF29CE484222325;  // FNV-1a.
  for (const char byte : EncodeAs<v1::LibraryMap>(*map)) digest = (digest ^ static_cast<uint8_t>(byte)) * 0x100000001B3;
  return digest | 1U;
}

}  // namespace covey
