#include "shared/process/trouble.h"

#include <iostream>

#include "shared/config/terminal.h"

namespace covey {

void Trouble::Note(const absl::Status& outcome) {
  if (std::exchange(last_, outcome) == outcome) return;
  if (outcome.ok()) {
    std::cerr << Printable(recovery_) + '\n';
  } else {
    PrintWarning(std::string(outcome.message()));
  }
}

}  // namespace covey
