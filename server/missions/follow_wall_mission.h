// The life of one follow-wall mission. The robots do the following themselves; this only tells them to, until its time
// is up.
#pragma once

#include "server/missions/absence.h"
#include "server/missions/running_mission.h"

namespace covey {

class FollowWallMission : public RunningMission {
 public:
  FollowWallMission(const Mission& mission, double now_s) : mission_(mission), start_s_(now_s - mission.elapsed_s) {}

  void Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) override;
  const Mission& mission() const override { return mission_; }

 private:
  // Returns whether the robot is following, or will when it is released.
  bool Direct(const Member& member, uint64_t index, Roster& roster, std::vector<Event>& events);
  // Takes it out of the mission.
  void Dismiss(const Member& member, const std::string& reason, GoalFailure failure, Roster& roster,
               std::vector<Event>& events);

  Mission mission_;
  double start_s_;
  Absence absence_;
  bool followed_ = mission_.elapsed_s > 0;  // A robot has been there to do it.
};

}  // namespace covey
