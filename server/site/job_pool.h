// Threads for the coordinator's slow work.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace covey {

// Thread-safe. The queue is as short as the coordinator keeps it, which makes no job while the last of its kind is out.
class JobPool {
 public:
  explicit JobPool(int threads);
  ~JobPool() { Stop(); }

  // Jobs begin in the order given.
  void Run(std::function<void()> job);
  // Waits for the jobs that have begun. No other ever will.
  void Stop();

 private:
  void Work(const std::stop_token& stop);

  std::mutex mutex_;  // Guards `queue_`.
  std::condition_variable_any queued_;
  std::deque<std::function<void()>> queue_;
  std::vector<std::jthread> workers_;
};

}  // namespace covey
