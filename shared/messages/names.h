// What states are called in files, metrics and on the command line. Scripts rely on these.
#pragma once

#include <array>
#include <utility>

#include "shared/messages/operator.h"

namespace covey {

inline constexpr std::array<std::pair<MissionState, const char*>, 7> kMissionStateNames{{
    {MissionState::kQueued, "queued"},
    {MissionState::kRunning, "running"},
    {MissionState::kComplete, "complete"},
    {MissionState::kTimeout, "timeout"},
    {MissionState::kFailed, "failed"},
    {MissionState::kCancelled, "cancelled"},
    {MissionState::kPaused, "paused"},
}};

inline constexpr std::array<std::pair<Strategy, const char*>, 3> kStrategyNames{{
    {Strategy::kClassic, "classic"},
    {Strategy::kNearest, "nearest"},
    {Strategy::kLookahead, "lookahead"},
}};

inline constexpr std::array<std::pair<GoalState, const char*>, 4> kGoalStateNames{{
    {GoalState::kNone, "idle"},
    {GoalState::kDriving, "driving"},
    {GoalState::kReached, "reached"},
    {GoalState::kFailed, "failed"},
}};

inline constexpr std::array<std::pair<GoalFailure, const char*>, 6> kGoalFailureNames{{
    {GoalFailure::kNone, "none"},
    {GoalFailure::kGoalInObstacle, "goal_in_obstacle"},
    {GoalFailure::kNoPath, "no_path"},
    {GoalFailure::kBlockedByRobot, "blocked_by_robot"},
    {GoalFailure::kNoProgress, "no_progress"},
    {GoalFailure::kSensorSilent, "sensor_silent"},
}};

inline constexpr std::array<std::pair<Halt, const char*>, 6> kHaltNames{{
    {Halt::kNone, "none"},
    {Halt::kOperator, "operator"},
    {Halt::kEmergencyStop, "emergency_stop"},
    {Halt::kSensorSilent, "sensor_silent"},
    {Halt::kBumper, "bumper"},
    {Halt::kCliff, "cliff"},
}};

inline constexpr std::array<std::pair<Task, const char*>, 4> kTaskNames{{
    {Task::kExplore, "explore"},
    {Task::kGoto, "goto"},
    {Task::kFollowWall, "follow-wall"},
    {Task::kPatrol, "patrol"},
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
constexpr const char* NameOf(GoalFailure failure) { return NameIn(kGoalFailureNames, failure); }
constexpr const char* NameOf(Halt halt) { return NameIn(kHaltNames, halt); }
constexpr const char* NameOf(Task task) { return NameIn(kTaskNames, task); }

}  // namespace covey
