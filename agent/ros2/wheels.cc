#include "agent/ros2/wheels.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "shared/ros/geometry.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<std::vector<RosTopic>> FindWheels(const RosNode& node, const std::string& topic) {
  std::vector<RosTopic> all = node.Subscribed();
  std::erase_if(all,
                [](const RosTopic& one) { return one.type != RosTwist::kType && one.type != RosTwistStamped::kType; });
  std::vector<RosTopic> wheels;
  std::ranges::copy_if(all, std::back_inserter(wheels), [&](const RosTopic& one) { return one.name == topic; });
  if (!wheels.empty()) return wheels;
  return absl::NotFoundError("nobody subscribes to " + topic +
                             (all.empty() ? "" : "; --cmd-vel-topic can name one of " + ListTopics(all)));
}

absl::Status RosWheels::Connect() {
  COVEY_ASSIGN_OR_RETURN(const std::vector<RosTopic> topics, FindWheels(node_, topic_));
  for (const RosTopic& topic : topics) {
    std::optional<RosEndpoint>& writer = topic.type == RosTwist::kType ? plain_ : stamped_;
    if (writer) continue;
    COVEY_ASSIGN_OR_RETURN(writer, node_.Advertise(topic, {.depth = 1}));  // An old command is never worth sending.
  }
  return absl::OkStatus();
}

void RosWheels::Command(const Twist2& velocity, const RosHeader& header, double now_s) {
  constexpr double kZerosForS = 1;
  const bool moves = velocity.vx != 0 || velocity.vy != 0 || velocity.wz != 0;
  quiet_from_s_ = moves ? HUGE_VAL : std::min(quiet_from_s_, now_s + kZerosForS);
  if (now_s >= quiet_from_s_) return;
  if (plain_) plain_->Write(ToCdr(ToRosTwist(velocity)));
  if (stamped_) stamped_->Write(ToCdr(RosTwistStamped{header, ToRosTwist(velocity)}));
}

}  // namespace covey
