// What every mission does for its robots, whatever its task: it brings them out of keep-out zones, sends them home to
// charge and takes them back, and sees them home when the work is over.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/missions/absence.h"
#include "server/missions/escort.h"
#include "server/missions/homes.h"
#include "server/missions/running_mission.h"
#include "server/missions/way_home.h"

namespace covey {

class Supervisor {
 public:
  // `task` does the work of `mission`. `homes` are those that it had before a pause or a restart. Its last `map_zones`
  // keep-out zones are the saved map's, which the robots know already.
  Supervisor(const Mission& mission, std::unique_ptr<RunningMission> task, Homes homes, double now_s,
             const RosterOptions& options, const TrafficOptions& traffic, size_t map_zones = 0);

  // Call until `mission()` has ended. The jobs that it appends may outlive this object.
  void Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events);
  const Mission& mission() const { return task_ ? task_->mission() : mission_; }
  // Otherwise it is only seeing the robots home.
  bool working() const { return task_ != nullptr; }
  const Explorer* explorer() const { return task_ ? task_->explorer() : nullptr; }

  // Tells a robot of the keep-out zones near it, and what to do if it is cut off.
  void Brief(const Member& member, Directive& directive) const;
  // Absent unless they have changed since the last call.
  std::optional<Homes> TakeNewHomes();

 private:
  enum class Trip : uint8_t { kNone, kOutOfZone, kHome };

  struct Care {
    Trip trip = Trip::kNone;
    WayHome way_home;
    Absence absence;
    bool lost = false;                 // It has long been impossible to send it home.
    bool stranded_at_home = false;     // It cannot drive, and need not.
    std::optional<double> charged_m2;  // What was explored when it last came back from charging.
    std::string trouble;               // Why it cannot work, if it cannot.
  };

  void Watch(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events);
  // Each of these three returns the leave that the robot needs.
  Leave Attend(const Member& member, const Roster& roster, Mapper& mapper, std::vector<Job>& jobs,
               std::vector<Event>& events);
  Leave ClearZones(const Member& member, const Roster& roster, Mapper& mapper, std::vector<Event>& events);
  Leave SendHome(const Member& member, const Home& home, double now_s, std::vector<Event>& events);
  void WatchBattery(const Member& member, Home& home, Mapper& mapper, std::vector<Job>& jobs,
                    std::vector<Event>& events);
  bool IsDueHome(const Home& home) const { return home.resting || (homes_.verdict && mission_.spec.return_home); }
  bool IsOnItsWayHome(const std::string& robot) const;
  std::optional<Contingency> ContingencyFor(const Member& member) const;
  void EndWork(Roster& roster);
  void End(const Roster& roster, const SubmapFrames& frames);

  Mission mission_;
  double start_s_;
  RosterOptions options_;
  std::vector<Polygon> zones_;
  size_t map_zones_;
  std::unique_ptr<RunningMission> task_;  // Null once the work is over.
  Homes homes_;
  bool homes_changed_ = false;
  std::map<std::string, Care> care_;
  Escort escort_;
  std::optional<MapId> site_;  // The map that the zones are in.
  std::optional<double> watched_s_;
};

}  // namespace covey
