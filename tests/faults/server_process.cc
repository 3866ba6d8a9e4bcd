#include "tests/faults/server_process.h"

#include <cmath>

#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<std::unique_ptr<ServerProcess>> ServerProcess::Start(const std::filesystem::path& database,
                                                                    const CoordinatorOptions& options,
                                                                    Weather& weather) {
  COVEY_ASSIGN_OR_RETURN(Store store, Store::Open(database));
  auto server = std::make_unique<ServerProcess>(std::move(store), options, weather);
  COVEY_RETURN_IF_ERROR(server->store_.LoadInto(server->coordinator_));
  return server;
}

ServerProcess::ServerProcess(Store store, const CoordinatorOptions& options, Weather& weather)
    : store_(std::move(store)), coordinator_(options, /*seed=*/1), weather_(weather) {}

ServerProcess::~ServerProcess() {
  for (const auto& [robot, link] : links_) link.connection->server_closed = true;
}

void ServerProcess::Accept(const std::shared_ptr<Connection>& connection) {
  const Hello& hello = connection->hello;
  if (!coordinator_.Connect(hello, connection->earlier_boots).ok()) {
    connection->server_closed = true;  // Its last link is not yet known to be dead.
    return;
  }
  coordinator_.orders().Adopt(hello.robot, connection->held_orders);
  Link& link = links_[hello.robot] = {.connection = connection};
  std::vector<Hello> boots = connection->earlier_boots;
  boots.push_back(hello);
  for (const Hello& boot : boots) {
    link.boots[boot.boot] = coordinator_.AddTrack(boot);
    StoreThenAcknowledge({.tracks = {boot}}, link, boot.boot);
  }
  Advance();
}

absl::Status ServerProcess::Step() {
  for (auto entry = links_.begin(); entry != links_.end();) {
    Connection& connection = *entry->second.connection;
    if (connection.agent_closed && !connection.stalled) connection.server_closed = true;
    if (connection.server_closed) {
      coordinator_.Disconnect(entry->first);
      entry = links_.erase(entry);
    } else {
      COVEY_RETURN_IF_ERROR(Listen(entry->first, entry->second));
      ++entry;
    }
  }
  Advance();
  while (!jobs_.empty() && jobs_.begin()->first <= weather_.now_s) {
    jobs_.extract(jobs_.begin()).mapped()();
    Advance();
  }
  return CommitDue(weather_.now_s);
}

absl::Status ServerProcess::Settle() {
  Advance();
  return CommitDue(HUGE_VAL);
}

absl::Status ServerProcess::Listen(const std::string& robot, const Link& link) {
  Mapper& mapper = coordinator_.mapper();
  while (!link.connection->stalled) {
    const std::optional<UplinkMessage> message = link.connection->up.Take(weather_.now_s);
    if (!message) break;
    for (const OutboxEntry& entry : message->keyframes) {
      COVEY_ASSIGN_OR_RETURN(Keyframe keyframe, DecodeKeyframe(entry.keyframe));
      const TrackId track = link.boots.at(entry.boot);
      const uint64_t known = mapper.LastSequence(track);
      COVEY_RETURN_IF_ERROR(At(robot, mapper.AddKeyframe(track, keyframe)));
      StoreBatch batch;
      if (mapper.LastSequence(track) > known) batch.keyframes.push_back({robot, entry.boot, std::move(keyframe)});
      StoreThenAcknowledge(std::move(batch), link, entry.boot);
    }
    if (message->status) COVEY_RETURN_IF_ERROR(coordinator_.Receive(robot, *message->status));
  }
  return absl::OkStatus();
}

void ServerProcess::StoreThenAcknowledge(StoreBatch batch, const Link& link, uint64_t boot) {
  const Receipt receipt{.boot = boot, .stored_sequence = coordinator_.mapper().LastSequence(link.boots.at(boot))};
  writes_.Put({std::move(batch), link.connection, receipt}, weather_);
}

void ServerProcess::Advance() {
  CoordinatorOutput output = coordinator_.Step();
  for (const Job& job : output.jobs) jobs_.emplace(weather_.now_s + weather_.Uniform(0, weather_.delay_s), job.run());
  for (auto& [robot, directive] : output.directives) {
    Connection::Send(ServerNews{.directive = std::move(directive)}, links_.at(robot).connection->down, weather_);
  }
  events_.insert(events_.end(), output.events.begin(), output.events.end());
  StoreBatch batch{.missions = std::move(output.changed_missions),
                   .events = std::move(output.events),
                   .orders = std::move(output.changed_orders),
                   .homes = std::move(output.changed_homes),
                   .library = std::move(output.library)};
  const Mapper& mapper = coordinator_.mapper();
  const bool is_due = !batch.missions.empty() || batch.homes || weather_.now_s >= graph_due_s_;
  if (is_due && std::exchange(stored_revision_, mapper.state_revision()) != mapper.state_revision()) {
    batch.graph = mapper.State();
    graph_due_s_ = weather_.now_s + 1;
  }
  if (!batch.empty()) writes_.Put({.batch = std::move(batch)}, weather_);
}

absl::Status ServerProcess::CommitDue(double now_s) {
  while (const std::optional<Write> write = writes_.Take(now_s)) {
    if (!write->batch.empty()) COVEY_RETURN_IF_ERROR(store_.Commit(write->batch));
    if (write->acknowledge_on)
      Connection::Send(ServerNews{.receipts = {write->receipt}}, write->acknowledge_on->down, weather_);
  }
  return absl::OkStatus();
}

}  // namespace covey
