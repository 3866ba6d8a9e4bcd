#include "cli/output/progress.h"

#include <absl/strings/str_format.h>
#include <unistd.h>

#include <iostream>

#include "shared/config/terminal.h"
#include "shared/messages/names.h"

namespace covey {

using std::chrono_literals::operator""ms;

Progress::Progress() : is_terminal_(isatty(STDERR_FILENO) == 1), due_(Clock::now() + (is_terminal_ ? 200ms : 1000ms)) {}

void Progress::Show(std::string_view line) {
  if (Clock::now() < due_) return;
  due_ = Clock::now() + (is_terminal_ ? 200ms : 5000ms);
  showing_ = is_terminal_;
  // Wrapping is turned off for the line, since a wrapped one could not be written over.
  std::cerr << (is_terminal_ ? "\r\033[K\033[?7l" + Printable(line) + "\033[?7h" : Printable(line) + "\n");
}

void Progress::Show(const Mission& mission) {
  if (mission.spec.task != Task::kExplore || mission.state == MissionState::kPaused) {
    Show(absl::StrFormat("%.0f s: %s %s", mission.elapsed_s, NameOf(mission.spec.task), NameOf(mission.state)));
    return;
  }
  Show(absl::StrFormat("%.0f s: %.0f m² explored, %d %s open", mission.elapsed_s, mission.explored_m2,
                       mission.frontiers, mission.frontiers == 1 ? "frontier" : "frontiers"));
}

void Progress::Wipe() {
  if (showing_) std::cerr << "\r\033[K";
  showing_ = false;
}

}  // namespace covey
