#include "server/site/job_pool.h"

#include <utility>

namespace covey {

JobPool::JobPool(int threads) {
  for (int i = 0; i < threads; ++i) workers_.emplace_back([this](const std::stop_token& stop) { Work(stop); });
}

void JobPool::Run(std::function<void()> job) {
  const std::scoped_lock lock(mutex_);
  queue_.push_back(std::move(job));
  queued_.notify_one();
}

void JobPool::Stop() {
  for (std::jthread& worker : workers_) worker.request_stop();
  workers_.clear();
}

void JobPool::Work(const std::stop_token& stop) {
  while (true) {
    std::unique_lock lock(mutex_);
    queued_.wait(lock, stop, [this] { return !queue_.empty(); });
    if (stop.stop_requested()) return;
    const std::function<void()> job = std::move(queue_.front());
    queue_.pop_front();
    lock.unlock();
    job();
  }
}

}  // namespace covey
