// Messages as bytes, in their protobuf encoding, for code that stores or measures them and should not include protobuf.
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <string_view>

#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/operator.h"

namespace covey {

// Nothing is lost: decoding gives back the same bits.
std::string Encode(const Hello& hello);
std::string Encode(const Keyframe& keyframe);
std::string Encode(const Mission& mission);
std::string Encode(const Orders& orders);
std::string Encode(const RobotStatus& status);

// These validate as if the bytes had come from the network.
absl::StatusOr<Hello> DecodeHello(std::string_view bytes);
absl::StatusOr<Keyframe> DecodeKeyframe(std::string_view bytes);
absl::StatusOr<Mission> DecodeMission(std::string_view bytes);
absl::StatusOr<Orders> DecodeOrders(std::string_view bytes);

}  // namespace covey
