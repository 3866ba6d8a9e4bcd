// The server's engine. It has no I/O and no clock: robots' messages and operators' requests go in, and goals,
// corrections, events and jobs come out. It is not thread-safe.
#pragma once

#include <absl/status/statusor.h>

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "server/exploration/options.h"
#include "server/fleet/briefer.h"
#include "server/fleet/orders.h"
#include "server/fleet/roster.h"
#include "server/jobs/backlog.h"
#include "server/jobs/job.h"
#include "server/library/library.h"
#include "server/mapping/mapper.h"
#include "server/missions/homes.h"
#include "server/missions/mission_queue.h"
#include "server/retention.h"
#include "shared/config/option_table.h"
#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/operator.h"
#include "shared/messages/scene.h"

namespace covey {

class Supervisor;

// The `server` section of a configuration.
struct CoordinatorOptions {
  MapperOptions mapping;
  RosterOptions fleet;
  ExplorationOptions exploration;
  TrafficOptions traffic;
  RetentionOptions retention;

  void Declare(const OptionTable& table);
};

struct CoordinatorOutput {
  std::map<std::string, Directive> directives;  // For each connected robot that has news.
  std::vector<Event> events;
  std::vector<Mission> changed_missions;    // To be stored: each change of state, and progress now and then.
  std::vector<Job> jobs;                    // Run each, then call its completion, then step again.
  std::vector<RobotOrders> changed_orders;  // To be stored.
  std::optional<Homes> changed_homes;       // Likewise, and together with the graph.
  LibraryChanges library;                   // Likewise.
};

class Coordinator {
 public:
  Coordinator(const CoordinatorOptions& options, uint64_t seed);
  ~Coordinator();

  // Refuses a name that is connected already. `earlier_boots`, oldest first, are those with keyframes to deliver.
  absl::Status Connect(const Hello& hello, std::span<const Hello> earlier_boots = {});
  // The track of a boot, stored or connected. Use this and not the mapper's, so that boundaries follow starts.
  TrackId AddTrack(const Hello& hello);
  void Disconnect(const std::string& robot);
  // Keyframes go straight to `mapper()`, since they may be of an earlier boot than the one connected.
  absl::Status Receive(const std::string& robot, const RobotStatus& status);
  // Call when a keyframe of a connected robot is refused, so that no mission waits for it.
  void NoteRefusal(const std::string& robot, TrackId track, const std::string& why) {
    roster_.NoteRefusal(robot, track, why, mapper_);
  }

  absl::StatusOr<MissionId> Submit(const MissionSpec& spec);
  absl::Status Cancel(MissionId id);
  // The robots of a paused mission stand, and its clock stops.
  absl::Status SetPaused(MissionId id, bool paused);
  // Takes a robot out of its mission for a moment, and has it follow `velocity` for a shorter one.
  absl::Status Drive(const std::string& robot, const Twist2& velocity) { return roster_.Drive(robot, velocity); }

  // The first two make a version. The map in use cannot change while a mission is unfinished.
  absl::StatusOr<MapVersion> SaveMap(const std::string& name, bool use);
  absl::StatusOr<MapVersion> ImportMap(const std::string& name, FloorPlan plan, bool use);
  // With no plan, none is used.
  absl::Status UseMap(const MapVersion& version, std::shared_ptr<const FloorPlan> plan);
  absl::StatusOr<MapNotes> EditNotes(const std::string& map, const NotesEdit& edit);
  Library& library() { return library_; }

  // Takes back a stored mission, in order of id, before the first step. One that had not ended goes on.
  void Restore(const Mission& mission);
  // Call after the mission, and the keyframes that they are anchored to.
  void RestoreHomes(Homes homes);
  // Carries mission time on from an earlier run. Call it before any robot connects.
  void ResumeAt(double time_s) { roster_.ResumeAt(time_s); }

  // Adds an event to those of the next step.
  void Record(Event event) { recorded_.push_back(std::move(event)); }

  // Acts on everything received since the last step. Cheap when there is nothing to do.
  CoordinatorOutput Step();

  std::vector<Mission> Missions() const { return missions_.All(); }
  absl::StatusOr<Mission> FindMission(MissionId id) const { return missions_.Find(id); }
  std::vector<RobotInfo> Robots() const;
  // Of `map`, or of the first if there is no such map. It has no grid, no events, and no parents in its trees.
  Scene SceneIn(MapId map, bool with_trees) const;
  // The map that a robot which has connected is in, or null.
  std::shared_ptr<const MapSnapshot> MapOf(const std::string& robot);
  Mapper& mapper() { return mapper_; }
  OrderBook& orders() { return orders_; }

 private:
  void RunMission(CoordinatorOutput& output);
  void TakeUpNext();
  void StandDown();
  absl::Status CheckNoMission() const;
  void SaveExplored(Mission& mission);
  Keeping KeepingFor(const Member& member) const;

  CoordinatorOptions options_;
  uint64_t seed_;
  Mapper mapper_;
  Roster roster_;
  MissionQueue missions_;
  std::unique_ptr<Supervisor> running_;
  size_t running_map_zones_ = 0;      // So many of its keep-out zones, the last, are the saved map's.
  std::map<MissionId, Homes> homes_;  // Of the missions that have begun and not ended.
  Backlog backlog_;
  Briefer briefer_;
  OrderBook orders_;
  Library library_;
  std::shared_ptr<const LibraryMap> briefed_map_;
  std::vector<Event> recorded_;
};

}  // namespace covey
