// The life of one goto mission: each destination gets a robot, rounds of planning see it there, and the mission ends
// when every robot has arrived or is known to be unable to.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "server/missions/absence.h"
#include "server/missions/running_mission.h"
#include "server/routing/dispatch.h"

namespace covey {

// Gives a mission whose robots have all arrived or failed, or that is out of time, its state and reason.
void Conclude(bool out_of_time, Mission& mission);

class GotoMission : public RunningMission {
 public:
  GotoMission(const Mission& mission, double now_s, const TrafficOptions& traffic);

  void Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) override;
  // Each choice of a robot, and each arrival, is written into the spec, so that a restart keeps it.
  const Mission& mission() const override { return mission_; }

  // For a shift, whose destinations come and go, in place of `Update`: collect the last rounds, and if none is still
  // under way, plan the next.
  bool Collect(Roster& roster, Mapper& mapper, std::vector<Event>& events);
  void Plan(const Roster& roster, Mapper& mapper, std::vector<Job>& jobs);

  // Returns its slot. `unreached` are the failures that its mission has had.
  size_t Add(const Destination& destination, std::span<const UnreachedPlace> unreached);
  void Drop(size_t slot, Roster& roster);
  const Destination& DestinationIn(size_t slot) const { return mission_.spec.destinations[slot]; }
  const std::optional<UnreachedPlace>& FailureIn(size_t slot) const { return targets_[slot].failure; }

  // A destination is waiting for the next `Collect` to give it a robot.
  bool IsChoosing() const;
  bool HasRobotsFor(std::span<const Destination> destinations, const Roster& roster) const;

 private:
  // One for each destination.
  struct Target {
    bool closed = false;  // It has failed, or its slot is free.
    std::optional<UnreachedPlace> failure;
    bool crosses_unknown = false;  // The saved map's floor has no way there.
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
  std::vector<Disc> EndsOnKnownFloor(const Dispatch& dispatch) const;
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

  std::set<std::string> dropped_;     // Robots whose destinations have gone since the rounds began.
  bool kept_to_known_floor_ = false;  // In those rounds.
  size_t rounds_under_way_ = 0;
  std::shared_ptr<std::vector<Dispatch>> finished_ = std::make_shared<std::vector<Dispatch>>();
  std::optional<double> last_round_s_;
};

}  // namespace covey
