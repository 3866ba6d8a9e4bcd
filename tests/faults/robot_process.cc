#include "tests/faults/robot_process.h"

#include "shared/rpc/encoding.h"
#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr int kKeyframesInMessage = 16;
constexpr double kLazyWriteS = 1;
constexpr double kLongestRedialS = 2;

}  // namespace

RobotProcess::RobotProcess(Outbox outbox, const RobotProfile& profile, Weather& weather, Ledger& written)
    : outbox_(std::move(outbox)),
      agent_({}, profile),
      weather_(weather),
      written_(written),
      held_orders_(outbox_.orders()) {
  agent_.set_start(outbox_.hello().start);
  agent_.set_last_view(outbox_.last_view());
}

absl::StatusOr<DriveCommand> RobotProcess::Step(SensorFrame frame) {
  std::optional<Directive> directive = Listen();
  if (!first_frame_) {
    first_frame_ = frame;
    if (!directive) directive = {.orders = held_orders_};
  }
  frame.odom_from_body = first_frame_->odom_from_body.Inverse() * frame.odom_from_body;
  frame.time_s -= first_frame_->time_s;
  AgentOutput output = agent_.Step(frame, directive);
  status_ = output.status;
  COVEY_RETURN_IF_ERROR(Write(std::move(output.keyframe)));
  COVEY_RETURN_IF_ERROR(Speak());
  return output.command;
}

std::optional<Directive> RobotProcess::Listen() {
  std::optional<Directive> directive;
  if (!connection_) return directive;
  while (!connection_->stalled) {
    std::optional<ServerNews> news = connection_->down.Take(weather_.now_s);
    if (!news) break;
    for (const Receipt& receipt : news->receipts) unwritten_.delivered[receipt.boot] = receipt.stored_sequence;
    if (news->directive) directive = std::move(news->directive);
  }
  if (directive && directive->orders.revision != 0) unwritten_.orders = held_orders_ = directive->orders;
  if (connection_->server_closed && !connection_->stalled) connection_->agent_closed = true;
  if (connection_->agent_closed) connection_.reset();
  return directive;
}

absl::Status RobotProcess::Write(std::optional<Keyframe> keyframe) {
  unwritten_.map_from_body = agent_.map_from_body().value_or(*outbox_.hello().start * status_.local_from_body);
  unwritten_.local_from_body = status_.local_from_body;
  if (keyframe) {
    unwritten_.keyframes.push_back(*std::move(keyframe));
    write_due_s_ = std::min(write_due_s_, weather_.now_s + weather_.Uniform(0, 0.15));
  }
  if (weather_.now_s < write_due_s_) return absl::OkStatus();
  write_due_s_ = weather_.now_s + kLazyWriteS;
  COVEY_RETURN_IF_ERROR(outbox_.Commit(unwritten_));
  const Hello& hello = outbox_.hello();
  for (const Keyframe& one : unwritten_.keyframes) written_[{hello.robot, hello.boot, one.sequence}] = Encode(one);
  unwritten_ = {};
  return absl::OkStatus();
}

// A stream has no holes, so keyframes that are lost are sent again, now and then with all that is not yet acknowledged.
absl::Status RobotProcess::Speak() {
  if (!connection_) return absl::OkStatus();
  if (weather_.Chance(weather_.repeats / 10)) sent_id_ = 0;
  UplinkMessage message{.status = status_};
  COVEY_ASSIGN_OR_RETURN(message.keyframes, outbox_.EntriesAfter(sent_id_, kKeyframesInMessage));
  const bool lost = Connection::Send(message, connection_->up, weather_);
  if (!lost && !message.keyframes.empty()) sent_id_ = message.keyframes.back().id;
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<Connection>> RobotProcess::Dial() {
  if (connection_ || weather_.now_s < dial_due_s_) return nullptr;
  dial_due_s_ = weather_.now_s + weather_.Uniform(0.5, 1) * kLongestRedialS;
  sent_id_ = 0;
  connection_ = std::make_shared<Connection>(Connection{.hello = outbox_.hello(), .held_orders = held_orders_});
  COVEY_ASSIGN_OR_RETURN(connection_->earlier_boots, outbox_.EarlierBoots(kMaxBoots));
  return connection_;
}

absl::StatusOr<bool> RobotProcess::HasDeliveredAll() {
  COVEY_ASSIGN_OR_RETURN(const std::vector<OutboxEntry> left, outbox_.EntriesAfter(0, 1));
  return left.empty() && unwritten_.keyframes.empty();
}

}  // namespace covey
