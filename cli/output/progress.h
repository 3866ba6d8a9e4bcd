// Showing that long work is getting on.
#pragma once

#include <chrono>
#include <string_view>

#include "shared/messages/operator.h"

namespace covey {

// Writes on standard error: in a terminal, one line that changes and is wiped at the end; else a line now and then.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { Wipe(); }

  // Call these as often as you like; they write only when a line is due.
  void Show(std::string_view line);
  void Show(const Mission& mission);

  // Makes way for other output.
  void Wipe();

 private:
  using Clock = std::chrono::steady_clock;

  bool is_terminal_;
  bool showing_ = false;
  Clock::time_point due_;
};

}  // namespace covey
