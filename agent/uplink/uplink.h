// The agent's side of the fleet: it stores each keyframe, sends it, and forgets it once the server has stored it too.
// It dials the server again whenever the link is down, and meanwhile the agent goes on as it would with no news.
#pragma once

#include <chrono>
#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <optional>
#include <thread>

#include "agent/uplink/outbox_writer.h"
#include "agent/uplink/server_link.h"
#include "agent/uplink/status_pace.h"
#include "shared/messages/fleet.h"
#include "shared/process/trouble.h"
#include "shared/rpc/address.h"

namespace covey {

// Thread-safe. Only `CountUndelivered` and the `Await` functions wait for the network or the disk.
class Uplink {
 public:
  struct Contact {
    bool linked = false;
    std::chrono::steady_clock::time_point heard;  // When the server last was, or else when the uplink was made.
  };

  // The saved map in use is kept in `map_folder`, if that is given, and is in the first directive, link or no link.
  Uplink(Outbox outbox, Address server, std::filesystem::path map_folder = {}, Tls tls = {});

  // Takes what one step of the agent made. A status that has not been sent by the next step never is.
  void Send(const RobotStatus& status, std::optional<Keyframe> keyframe);
  // Only the latest is sent.
  void Send(OctreeReply octree);
  // It goes on the present link or not at all, since a goal that came late would be a surprise.
  absl::Status Send(const ErrandRequest& errand);
  // Has the server send the map that the robot is in, if that has changed. Returns whether there is a link to ask on.
  bool AskForLiveMap();
  // For each, the newest that has arrived since the last call.
  std::optional<Directive> TakeDirective();
  std::shared_ptr<const OccupancyGrid> TakeLiveMap();
  // An error while no more keyframes can be kept.
  absl::Status CheckRoom() const { return writer_.CheckRoom(); }
  // An error while the outbox cannot be written.
  absl::Status health() const { return writer_.health(); }
  // The keyframes in the outbox, of this boot and earlier ones.
  absl::StatusOr<int64_t> CountUndelivered() { return writer_.CountKeyframes(); }
  Contact contact();

  // Each returns whether it came about within `patience`. The first is that the server has dealt with everything up to
  // `time_s` on the robot's clock; the second, that it has stored every keyframe of this boot or the link is down.
  bool AwaitServer(double time_s, std::chrono::milliseconds patience);
  bool AwaitDelivery(std::chrono::milliseconds patience);

 private:
  void KeepLinked(const std::stop_token& stop);
  absl::Status Converse(const std::stop_token& stop, Trouble& trouble);
  absl::Status KeepSending(ServerLink& link, const std::stop_token& stop);
  void Receive(ServerNews news);
  void NoteStored();

  const Address server_;
  const Tls tls_;
  const Hello hello_;
  const std::filesystem::path map_folder_;
  MapNews held_map_;    // Only `thread_` uses this and the next.
  Orders held_orders_;  // The last that any server gave, in this boot or before.

  std::mutex mutex_;  // Guards the values down to `writer_`.
  std::condition_variable_any to_send_;
  std::condition_variable progress_;
  bool linked_ = false;
  std::chrono::steady_clock::time_point heard_ = std::chrono::steady_clock::now();
  std::optional<RobotStatus> status_;
  bool status_unsent_ = false;
  StatusPace pace_;
  bool keyframes_unsent_ = false;
  std::optional<Directive> directive_;
  std::optional<OctreeReply> octree_;
  bool takes_errands_ = false;  // The server of the present link does.
  std::optional<ErrandRequest> errand_;
  bool wants_live_map_ = false;
  std::shared_ptr<const OccupancyGrid> live_map_;
  std::optional<Pose2> map_from_local_;
  std::optional<double> caught_up_time_s_;
  uint64_t delivered_sequence_ = 0;

  OutboxWriter writer_;
  std::jthread thread_;
};

}  // namespace covey
