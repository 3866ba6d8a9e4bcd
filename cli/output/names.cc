#include "cli/output/names.h"

namespace covey {

std::string NameOf(MissionState state) {
  switch (state) {
    case MissionState::kQueued:
      return "queued";
    case MissionState::kRunning:
      return "running";
    case MissionState::kComplete:
      return "complete";
    case MissionState::kTimeout:
      return "timeout";
    case MissionState::kFailed:
      return "failed";
    case MissionState::kCancelled:
      return "cancelled";
  }
  return "unknown";
}

std::string NameOf(Strategy strategy) { return StrategyNames()[static_cast<size_t>(strategy)]; }

std::vector<std::string> StrategyNames() { return {"classic", "nearest"}; }

}  // namespace covey
