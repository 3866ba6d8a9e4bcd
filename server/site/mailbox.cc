#include "server/site/mailbox.h"

#include <algorithm>
#include <utility>

namespace covey {

void Mailbox::Post(Directive directive) {
  {
    const std::scoped_lock lock(mutex_);
    news_.directive = std::move(directive);
  }
  posted_.notify_one();
}

void Mailbox::Post(const Receipt& receipt) {
  {
    const std::scoped_lock lock(mutex_);
    const auto earlier = std::ranges::find(news_.receipts, receipt.boot, &Receipt::boot);
    if (earlier == news_.receipts.end()) {
      news_.receipts.push_back(receipt);
    } else {
      *earlier = receipt;
    }
  }
  posted_.notify_one();
}

void Mailbox::PostErrandReply(std::string reply) {
  const std::scoped_lock lock(mutex_);
  news_.errand_reply = std::move(reply);
  posted_.notify_one();
}

void Mailbox::PostLiveMap(std::shared_ptr<const OccupancyGrid> map) {
  const std::scoped_lock lock(mutex_);
  news_.live_map = std::move(map);
  posted_.notify_one();
}

std::optional<ServerNews> Mailbox::Take(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  posted_.wait(lock, stop, [this] {
    return news_.directive || !news_.receipts.empty() || !news_.errand_reply.empty() || news_.live_map;
  });
  if (stop.stop_requested()) return std::nullopt;
  return std::exchange(news_, {});
}

}  // namespace covey
