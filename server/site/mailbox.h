// What is waiting to be sent to one robot. Newer news replaces older, so a slow link holds nobody back and costs no
// memory.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>

#include "shared/messages/receipt.h"

namespace covey {

// Thread-safe.
class Mailbox {
 public:
  void Post(Directive directive);
  void Post(const Receipt& receipt);
  void PostErrandReply(std::string reply);
  void PostLiveMap(std::shared_ptr<const OccupancyGrid> map);

  // Waits for news. Returns nothing once `stop` is requested.
  std::optional<ServerNews> Take(const std::stop_token& stop);

 private:
  std::mutex mutex_;  // Guards `news_`.
  std::condition_variable_any posted_;
  ServerNews news_;
};

}  // namespace covey
