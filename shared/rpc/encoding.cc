#include "shared/rpc/encoding.h"

#include "shared/rpc/fleet_messages.h"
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

absl::StatusOr<Hello> DecodeHello(std::string_view bytes) { return DecodeAs<v1::Hello, Hello>(bytes); }
absl::StatusOr<Keyframe> DecodeKeyframe(std::string_view bytes) { return DecodeAs<v1::Keyframe, Keyframe>(bytes); }
absl::StatusOr<Mission> DecodeMission(std::string_view bytes) { return DecodeAs<v1::Mission, Mission>(bytes); }
absl::StatusOr<Orders> DecodeOrders(std::string_view bytes) { return DecodeAs<v1::Orders, Orders>(bytes); }

}  // namespace covey
