#include "shared/process/stop_signal.h"

#include <pthread.h>

#include <condition_variable>
#include <csignal>
#include <cstdlib>
#include <mutex>

namespace covey {
namespace {

// `timeout`, and a shell that signals both a process and its group, send one request twice.
constexpr auto kSameRequest = std::chrono::seconds(1);

sigset_t StopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  struct sigaction hang_up{};
  sigaction(SIGHUP, nullptr, &hang_up);
  if (hang_up.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);  // Otherwise this is `nohup`.
  return signals;
}

}  // namespace

StopSignal::StopSignal() {
  const sigset_t signals = StopSignals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  listener_ = std::jthread([this](const std::stop_token& closing) { Listen(closing); });
}

StopSignal::~StopSignal() {
  listener_.request_stop();
  pthread_kill(listener_.native_handle(), SIGINT);
}

void StopSignal::Wait() const {
  while (SleepFor(std::chrono::hours(1), token())) {
  }
}

void StopSignal::Listen(const std::stop_token& closing) {
  const sigset_t signals = StopSignals();
  std::chrono::steady_clock::time_point first;
  int signal = 0;
  while (sigwait(&signals, &signal) == 0 && !closing.stop_requested()) {
    const auto now = std::chrono::steady_clock::now();
    if (source_.request_stop()) first = now;
    if (now - first > kSameRequest) std::_Exit(EXIT_FAILURE);
  }
}

bool SleepFor(std::chrono::duration<double> duration, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, duration, [] { return false; });
  return !stop.stop_requested();
}

}  // namespace covey
