// The life of one goto mission: each destination gets a robot, rounds of planning see it there, and the mission ends
// when every robot has arrived or is known to be unable to.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/missions/absence.h"
#include "server/missions/running_mission.h"
#include "server/routing/dispatch.h"

namespace covey {

class GotoMission : public RunningMission {
 public:
  GotoMission(const Mission& mission, double now_s, const TrafficOptions& traffic);

  void Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) override;
  // Each choice of a robot, and each arrival, is written into the spec, so that a restart keeps it.
  const Mission& mission() const override { return mission_; }

 private:
  // One for each destination.
  struct Target {
    bool failed = false;
    Absence absence;
    std::optional<SubmapId> origin;  // The first of the map that the destination is in, once it has a robot.
    // Only for a map whose frame may change when it joins another.
    std::optional<AnchoredGoal> anchored;
  };

  void Apply(Dispatch& dispatch, Roster& roster, std::vector<Event>& events);
  void ChooseRobots(const Roster& roster, const SubmapFrames& frames);
  void ExcuseRobots(const Roster& roster, const SubmapFrames& frames);
  // A robot that has rebooted into a map of its own waits until that joins the destination's.
  bool IsInOtherMap(const Member& member, size_t target, const SubmapFrames& frames) const;
  void WatchRobots(Roster& roster, const SubmapFrames& frames, std::vector<Event>& events);
  bool IsRoundDue(const Roster& roster) const;
  void StartRounds(const Roster& roster, Mapper& mapper, std::vector<Job>& jobs);
  Courier CourierOf(const Member& member, const Roster& roster, const Mapper& mapper);
  std::optional<size_t> TargetOf(const std::string& robot) const;
  bool IsOpen(size_t target) const;
  void Fail(size_t target, GoalFailure failure, const std::string& reason, Roster& roster, std::vector<Event>& events);
  void End(bool out_of_time, Roster& roster, Mapper& mapper, std::vector<Event>& events);

  Mission mission_;
  double start_s_;
  TrafficOptions traffic_;
  std::vector<Target> targets_;
  std::map<std::string, Errand> errands_;  // Of every robot that has been in a round.

  size_t rounds_under_way_ = 0;
  std::shared_ptr<std::vector<Dispatch>> finished_ = std::make_shared<std::vector<Dispatch>>();
  std::optional<double> last_round_s_;
};

}  // namespace covey
