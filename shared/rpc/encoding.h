// Messages as bytes, in their protobuf encoding, for code that stores or measures them and should not include protobuf.
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <string_view>

#include "shared/formats/g2o.h"
#include "shared/grid/floor_plan.h"
#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/operator.h"
#include "shared/messages/receipt.h"

namespace covey {

// Nothing is lost: decoding gives back the same bits.
std::string Encode(const Hello& hello);
std::string Encode(const Keyframe& keyframe);
std::string Encode(const Mission& mission);
std::string Encode(const Orders& orders);
std::string Encode(const RobotStatus& status);
std::string Encode(const FloorPlan& plan);
std::string Encode(const G2oGraph& graph);
std::string Encode(const MapNews& news);
std::string Encode(const MapNotes& notes);

// These validate as if the bytes had come from the network.
absl::StatusOr<Hello> DecodeHello(std::string_view bytes);
absl::StatusOr<Keyframe> DecodeKeyframe(std::string_view bytes);
absl::StatusOr<Mission> DecodeMission(std::string_view bytes);
absl::StatusOr<Orders> DecodeOrders(std::string_view bytes);
absl::StatusOr<FloorPlan> DecodeFloorPlan(std::string_view bytes);
absl::StatusOr<G2oGraph> DecodeMapGraph(std::string_view bytes);
absl::StatusOr<MapNews> DecodeMapNews(std::string_view bytes);
absl::StatusOr<MapNotes> DecodeMapNotes(std::string_view bytes);

// For `MapNews`. It is the same in every run of the server.
uint64_t DigestOf(const LibraryMap* map);

}  // namespace covey
