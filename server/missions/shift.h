// Goto and patrol missions, side by side. Their robots share rounds of planning, and so give way to one another.
#pragma once

#include <list>
#include <optional>
#include <vector>

#include "server/missions/goto_mission.h"
#include "server/missions/mission_queue.h"
#include "server/missions/running_mission.h"

namespace covey {

// Whether a mission asks nothing of the fleet as a whole, and so can run beside others.
bool CanShareShift(const MissionSpec& spec);

class Shift : public RunningMission {
 public:
  // Runs one mission alone.
  Shift(const Mission& mission, double now_s, const TrafficOptions& traffic);

  // Takes missions from the head of `queue` as robots come free, and records them there, until none is left that can
  // share. `frame` has the zones that bind them all, and is what `mission()` shows. `queue` must outlive it.
  Shift(const Mission& frame, MissionQueue& queue, double now_s, const TrafficOptions& traffic);

  void Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) override;

  const Mission& mission() const override { return frame_; }

 private:
  struct Duty {
    Mission mission;
    double start_s = 0;
    std::vector<size_t> slots;  // In `errands_`: one for each destination, or for a patrol only the next.
    size_t failures_in_a_row = 0;
  };

  void Begin(const Mission& mission, double now_s);
  void Admit(const Roster& roster);
  void FollowGoto(Duty& duty);
  void FollowPatrol(Duty& duty, Roster& roster);
  void Release(Duty& duty, Roster& roster);
  void Attribute(std::span<Event> events) const;

  Mission frame_;
  MissionQueue* queue_ = nullptr;
  GotoMission errands_;
  std::list<Duty> duties_;
};

}  // namespace covey
