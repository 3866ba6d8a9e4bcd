// Ending in good order when asked to.
#pragma once

#include <chrono>
#include <stop_token>
#include <thread>

namespace covey {

// Turns SIGINT, SIGTERM and SIGHUP into a request to stop. Make one in a program, before any other thread is started.
// Another signal, a second or more after the first, ends the process at once.
class StopSignal {
 public:
  StopSignal();
  ~StopSignal();

  std::stop_token token() const { return source_.get_token(); }
  // Returns once a signal has come.
  void Wait() const;

 private:
  void Listen(const std::stop_token& closing);

  std::stop_source source_;
  std::jthread listener_;
};

// Sleeps, unless or until `stop` is requested. Returns false if it has been.
bool SleepFor(std::chrono::duration<double> duration, const std::stop_token& stop);

}  // namespace covey
