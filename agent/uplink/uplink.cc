#include "agent/uplink/uplink.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <iostream>
#include <random>
#include <utility>

#include "agent/uplink/back_off.h"
#include "agent/uplink/map_shelf.h"
#include "shared/config/terminal.h"
#include "shared/process/stop_signal.h"
#include "shared/rpc/limits.h"
#include "shared/rpc/transport.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// Small enough that a fresh status never waits long behind a backlog.
constexpr int kKeyframesInRequest = 16;

std::string SerialOf(const Tls& tls) { return tls ? tls->files()->own.serial : ""; }

}  // namespace

Uplink::Uplink(Outbox outbox, Address server, std::filesystem::path map_folder, Tls tls)
    : server_(std::move(server)),
      tls_(std::move(tls)),
      hello_(outbox.hello()),
      map_folder_(std::move(map_folder)),
      held_map_(map_folder_.empty() ? MapNews{} : ReadKeptMap(map_folder_)),
      held_orders_(outbox.orders()),
      directive_(held_map_.map || held_orders_.revision != 0
                     ? std::optional(Directive{.orders = held_orders_, .map = held_map_.map})
                     : std::nullopt),
      map_from_local_(hello_.start),
      writer_(std::move(outbox), [this] { NoteStored(); }),
      thread_([this](const std::stop_token& stop) { KeepLinked(stop); }) {}

void Uplink::Send(const RobotStatus& status, std::optional<Keyframe> keyframe) {
  {
    const std::scoped_lock lock(mutex_);
    const Localization& own = status.localization;
    if (own.map_from_local) map_from_local_ = own.map_from_local;
    if (map_from_local_ && (own.map == 0 || own.sure))
      writer_.RecordPose(*map_from_local_ * status.local_from_body, status.local_from_body);
    status_ = status;
    status_unsent_ |= pace_.Admit(status.time_s);
  }
  if (keyframe) writer_.Add(*std::move(keyframe));
  to_send_.notify_one();
}

void Uplink::Send(OctreeReply octree) {
  if (octree.bt.size() > kMaxOctreeBytes) {
    PrintWarning("the octree is too large to send; give it larger voxels or a shorter range");
    return;
  }
  {
    const std::scoped_lock lock(mutex_);
    octree_ = std::move(octree);
  }
  to_send_.notify_one();
}

absl::Status Uplink::Send(const ErrandRequest& errand) {
  const std::scoped_lock lock(mutex_);
  if (!linked_) return absl::UnavailableError("there is no link to covey-server");
  if (!takes_errands_)
    return absl::UnimplementedError("covey-server is too old to take a goal from a robot; upgrade it");
  errand_ = errand;
  to_send_.notify_one();
  return absl::OkStatus();
}

bool Uplink::AskForLiveMap() {
  const std::scoped_lock lock(mutex_);
  wants_live_map_ = linked_ && takes_errands_;
  to_send_.notify_one();
  return wants_live_map_;
}

std::shared_ptr<const OccupancyGrid> Uplink::TakeLiveMap() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(live_map_, nullptr);
}

std::optional<Directive> Uplink::TakeDirective() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(directive_, std::nullopt);
}

Uplink::Contact Uplink::contact() {
  const std::scoped_lock lock(mutex_);
  return {linked_, heard_};
}

bool Uplink::AwaitServer(double time_s, std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  return progress_.wait_for(lock, patience, [&] {
    return caught_up_time_s_ >= time_s && writer_.oldest_unstored_s().value_or(time_s) >= time_s;
  });
}

bool Uplink::AwaitDelivery(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  return progress_.wait_for(lock, patience,
                            [&] { return !linked_ || !status_ || delivered_sequence_ >= status_->last_keyframe; });
}

void Uplink::KeepLinked(const std::stop_token& stop) {
  Trouble trouble(absl::StrCat("linked to covey-server at ", server_.ToString()));
  BackOff back_off(std::random_device{}());
  std::chrono::duration<double> pause{};
  do {
    const auto began = std::chrono::steady_clock::now();
    const absl::Status ended = Converse(stop, trouble);
    if (stop.stop_requested()) return;
    trouble.Note({ended.code(), absl::StrCat(ended.message(), " (still trying)")});
    pause = back_off.PauseAfter(std::chrono::steady_clock::now() - began);
  } while (SleepFor(pause, stop));
}

// Holds one link until it breaks, and says why it did.
absl::Status Uplink::Converse(const std::stop_token& stop, Trouble& trouble) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<Hello> earlier_boots, writer_.EarlierBoots(kMaxBoots));
  const std::string serial = SerialOf(tls_);
  COVEY_ASSIGN_OR_RETURN(ServerLink link,
                         ServerLink::Open(server_, earlier_boots, hello_, stop, held_orders_, held_map_.digest, tls_));
  std::optional<ServerNews> news = link.Read();
  if (!news) return link.Close();
  trouble.Note(absl::OkStatus());
  {
    const std::scoped_lock lock(mutex_);
    pace_ = {};
    errand_.reset();
    takes_errands_ = link.TakesErrands();
    linked_ = status_unsent_ = keyframes_unsent_ = true;
  }

  absl::Status outbox_status;
  std::jthread sender([&](const std::stop_token& broken) {
    outbox_status = KeepSending(link, broken);
    if (!outbox_status.ok()) link.Break();
  });
  for (; news; news = link.Read()) {
    Receive(*std::move(news));
    // The server learns of a renewal, and of its new expiry, only from a new link.
    if (SerialOf(tls_) != serial) link.Break();
  }
  sender.request_stop();
  sender.join();
  const absl::Status ended = link.Close();
  {
    const std::scoped_lock lock(mutex_);
    linked_ = false;
    // A robot that the server has turned away is not cut off, and has no business to go on.
    if (!IsLostConnection(ended))
      directive_ = {.map_from_local = map_from_local_, .orders = held_orders_, .map = held_map_.map};
  }
  progress_.notify_all();
  return outbox_status.ok() ? ended : outbox_status;
}

// Sends the whole outbox, and then whatever is new. It fails only if the outbox cannot be read.
absl::Status Uplink::KeepSending(ServerLink& link, const std::stop_token& stop) {
  int64_t sent_id = 0;
  bool backlog = false;
  while (true) {
    std::unique_lock lock(mutex_);
    to_send_.wait(lock, stop, [&] {
      return backlog || status_unsent_ || keyframes_unsent_ || octree_ || errand_ || wants_live_map_;
    });
    if (stop.stop_requested()) return absl::OkStatus();
    const std::optional<RobotStatus> status = std::exchange(status_unsent_, false) ? status_ : std::nullopt;
    backlog |= std::exchange(keyframes_unsent_, false);
    const std::optional<OctreeReply> octree = std::exchange(octree_, std::nullopt);
    const std::optional<ErrandRequest> errand = std::exchange(errand_, std::nullopt);
    const bool wants_live_map = std::exchange(wants_live_map_, false);
    lock.unlock();

    if (octree && !link.Write(*octree)) return absl::OkStatus();
    if ((errand && !link.Write(*errand)) || (wants_live_map && !link.AskForLiveMap())) return absl::OkStatus();
    std::vector<OutboxEntry> keyframes;
    if (backlog) {
      COVEY_ASSIGN_OR_RETURN(keyframes, writer_.EntriesAfter(sent_id, kKeyframesInRequest));
      backlog = keyframes.size() == kKeyframesInRequest;
      if (!keyframes.empty()) sent_id = keyframes.back().id;
    }
    if ((status || !keyframes.empty()) && !link.Write(keyframes, status)) return absl::OkStatus();
  }
}

void Uplink::Receive(ServerNews news) {
  if (!news.errand_reply.empty()) std::cerr << Printable(news.errand_reply) + '\n';
  if (news.map) {
    held_map_ = *news.map;
    if (!map_folder_.empty()) KeepMap(map_folder_, held_map_);
  }
  if (news.directive) {
    news.directive->map = held_map_.map;
    const Orders& orders = news.directive->orders;
    if (orders.revision != 0 && std::exchange(held_orders_, orders) != orders) writer_.RecordOrders(orders);
  }
  for (const Receipt& receipt : news.receipts) {
    writer_.Forget(receipt);
    if (receipt.refusal.empty()) continue;
    PrintWarning(absl::StrCat("covey-server takes no more keyframes of boot ", receipt.boot, ": ", receipt.refusal,
                              "; they stay in the outbox",
                              receipt.boot == hello_.boot ? ", and restarting this agent begins a new boot" : ""));
  }
  {
    const std::scoped_lock lock(mutex_);
    heard_ = std::chrono::steady_clock::now();
    for (const Receipt& receipt : news.receipts) {
      if (receipt.boot == hello_.boot) delivered_sequence_ = receipt.stored_sequence;
    }
    if (news.live_map) live_map_ = std::move(news.live_map);
    if (news.directive) {
      caught_up_time_s_ = news.directive->caught_up_time_s;
      if (news.directive->map_from_local) map_from_local_ = news.directive->map_from_local;
      status_unsent_ |= pace_.NoteAnswer(news.directive->status_time_s);
      directive_ = std::move(news.directive);
    }
  }
  progress_.notify_all();
  to_send_.notify_one();
}

void Uplink::NoteStored() {
  {
    const std::scoped_lock lock(mutex_);
    keyframes_unsent_ = true;
  }
  to_send_.notify_one();
  progress_.notify_all();
}

}  // namespace covey
