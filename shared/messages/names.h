// What states are called in files, metrics and on the command line. Scripts rely on these.
#pragma once

#include <array>
#include <utility>

#include "shared/messages/operator.h"

namespace covey {

inline constexpr std::array<std::pair<MissionState, const char*>, 6> kMissionStateNames{{
    {MissionState::kQueued, "queued"},
    {MissionState::kRunning, "running"},
    {MissionState::kComplete, "complete"},
    {MissionState::kTimeout, "timeout"},
    {MissionState::kFailed, "failed"},
    {MissionState::kCancelled, "cancelled"},
}};

inline constexpr std::array<std::pair<Strategy, const char*>, 2> kStrategyNames{{
    {Strategy::kClassic, "classic"},
    {Strategy::kNearest, "nearest"},
}};

inline constexpr std::array<std::pair<GoalState, const char*>, 4> kGoalStateNames{{
    {GoalState::kNone, "idle"},
    {GoalState::kDriving, "driving"},
    {GoalState::kReached, "reached"},
    {GoalState::kFailed, "failed"},
}};

template <typename Enum, size_t N>
constexpr const char* NameIn(const std::array<std::pair<Enum, const char*>, N>& names, Enum value) {
  for (const auto& [candidate, name] : names) {
    if (candidate == value) return name;
  }
  return "unknown";
}

constexpr const char* NameOf(MissionState state) { return NameIn(kMissionStateNames, state); }
constexpr const char* NameOf(Strategy strategy) { return NameIn(kStrategyNames, strategy); }
constexpr const char* NameOf(GoalState state) { return NameIn(kGoalStateNames, state); }

}  // namespace covey
