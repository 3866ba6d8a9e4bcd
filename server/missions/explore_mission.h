// The life of one explore mission: explore until nothing is left or time is up, let mapping make its last pass, go
// on if that shows more to see, and only then say how it ended.
#pragma once

#include <optional>
#include <vector>

#include "server/exploration/explorer.h"
#include "server/missions/running_mission.h"

namespace covey {

class ExploreMission : public RunningMission {
 public:
  // Takes up `mission` at mission time `now_s`, with whatever time it has used already.
  ExploreMission(const Mission& mission, double now_s, const ExplorationOptions& options, const TrafficOptions& traffic,
                 uint64_t seed);

  void Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) override;
  const Mission& mission() const override { return mission_; }
  const Explorer* explorer() const override { return &explorer_; }

 private:
  void Explore(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events);
  std::optional<MissionState> Verdict(const Roster& roster) const;
  // No robot has been sent anywhere since a last pass.
  bool IsMapFinished() const { return passes_ > 0 && explorer_.goals_given() == goals_before_pass_; }
  void End(MissionState verdict, Mapper& mapper);

  Mission mission_;
  double start_s_;
  Explorer explorer_;
  std::optional<MissionState> verdict_;  // Set while the last pass runs.
  int passes_ = 0;
  int goals_before_pass_ = 0;
};

}  // namespace covey
