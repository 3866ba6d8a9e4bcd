// One connection to the server: the agent's end of a `FleetService.Link` stream.
#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <optional>
#include <span>
#include <stop_token>

#include "agent/uplink/outbox.h"
#include "shared/messages/fleet.h"
#include "shared/messages/octree.h"
#include "shared/messages/receipt.h"
#include "shared/pki/credentials.h"
#include "shared/rpc/address.h"

namespace covey {

// One thread may write while another reads. Each blocks until it is done or the link is broken.
class ServerLink {
 public:
  // Makes one attempt, and says hello. The link breaks when `stop` is requested, or the server's certificate lapses.
  static absl::StatusOr<ServerLink> Open(const Address& server, std::span<const Hello> earlier_boots,
                                         const Hello& hello, const std::stop_token& stop,
                                         const Orders& held_orders = {}, uint64_t held_map = 0, const Tls& tls = {});
  ServerLink(ServerLink&& other) noexcept;
  ~ServerLink();

  // Returns false if the link is broken. Keyframes of a boot that `Open` was not told of are left out.
  bool Write(std::span<const OutboxEntry> keyframes, const std::optional<RobotStatus>& status);
  bool Write(const OctreeReply& octree);
  bool Write(const ErrandRequest& errand);
  bool AskForLiveMap();
  // Returns nothing if the link is broken.
  std::optional<ServerNews> Read();

  // Whether the server is new enough for those two. Call it after a read.
  bool TakesErrands() const;

  void Break();
  // Says why the link broke. Call it once, after the last read and write.
  absl::Status Close();

 private:
  struct Stream;
  explicit ServerLink(std::unique_ptr<Stream> stream);

  std::unique_ptr<Stream> stream_;
};

}  // namespace covey
