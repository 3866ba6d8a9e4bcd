// Sending robots that have nothing else to do for a second look at shut doors, within a round.
#pragma once

#include <vector>

#include "server/exploration/round.h"

namespace covey {

class DoorWatch {
 public:
  DoorWatch(Round& round, const DoorOptions& options, const TrafficOptions& traffic)
      : round_(round), frames_(round.map->frames), options_(options), traffic_(traffic) {}

  // Call before goals are reviewed. It takes their goals from the robots that are on the way to a door, so that they
  // are offered frontiers as idle robots are.
  void SetAside();
  // Call once the frontiers have been shared out. Robots that got none carry on, or set out.
  void Send();

 private:
  struct Held {
    Door* door;
    Scout* scout;
    AnchoredGoal goal;
    std::vector<Point2> route;
  };

  void Review(Door& door);
  void EndTrip(Door& door) const;
  bool HidesARoom(const Door& door) const;
  bool WantsALook(const Door& door) const;
  bool IsAffordable(const Door& door, bool is_exploring) const;
  void Dispatch(bool is_exploring);
  bool SendTo(Door& door, Scout& scout, const CostGrid& roads, bool is_exploring);

  Round& round_;
  const SubmapFrames& frames_;
  const DoorOptions& options_;
  const TrafficOptions& traffic_;
  std::vector<Held> held_;
  double spent_m_ = 0;
};

}  // namespace covey
