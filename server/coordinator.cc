#include "server/coordinator.h"

#include <algorithm>
#include <utility>

#include "server/exploration/explorer.h"
#include "server/library/curator.h"
#include "server/missions/shift.h"
#include "server/missions/supervisor.h"
#include "shared/status/status.h"

namespace covey {

void CoordinatorOptions::Declare(const OptionTable& table) {
  mapping.Declare(table.Section("mapping"));
  fleet.Declare(table.Section("fleet"));
  exploration.Declare(table.Section("exploration"));
  traffic.Declare(table.Section("traffic"));
  retention.Declare(table.Section("retention"));
}

Coordinator::Coordinator(const CoordinatorOptions& options, uint64_t seed)
    : options_(options), seed_(seed), mapper_(options.mapping), roster_(options.fleet) {
  mapper_.LimitPasses(options.retention.pass_keyframes);
}

Coordinator::~Coordinator() = default;

CoordinatorOutput Coordinator::Step() {
  CoordinatorOutput output{.events = std::exchange(recorded_, {})};
  mapper_.Update(output.jobs);
  roster_.Update(mapper_, output.events);
  RunMission(output);
  for (const auto& [name, member] : roster_.members()) mapper_.SetKeeping(member.track, KeepingFor(member));
  output.library = library_.TakeChanges();
  for (const SavedVersion& saved : output.library.versions) {
    output.events.push_back({.kind = "map_saved", .message = "saved the map " + saved.about.ToString()});
  }
  if (std::exchange(briefed_map_, library_.in_use()) != library_.in_use()) briefer_ = {};

  const double now_s = roster_.now_s();
  backlog_.Track(output.jobs, now_s);
  orders_.TakeNews(output.changed_orders, output.events);
  for (const RobotOrders& changed : output.changed_orders) briefer_.Forget(changed.robot);
  output.directives = briefer_.Brief(roster_, mapper_.frames(), backlog_.LagAt(now_s));
  for (auto& [robot, directive] : output.directives) {
    directive.orders = orders_.For(robot);
    directive.map = briefed_map_;
    const size_t robots_near = directive.neighbours.size();
    if (running_) running_->Brief(roster_.members().at(robot), directive);
    briefer_.Charge(robot, std::span(directive.neighbours).subspan(robots_near));
  }
  for (Event& event : output.events) event.time_s = now_s;
  return output;
}

void Coordinator::RunMission(CoordinatorOutput& output) {
  if (!running_) TakeUpNext();
  if (running_) {
    const bool was_working = running_->working();
    running_->Update(roster_, mapper_, output.jobs, output.events);
    if (was_working && !running_->working()) briefer_ = {};  // As in `StandDown`.
    Mission mission = running_->mission();
    output.changed_homes = running_->TakeNewHomes();
    if (output.changed_homes) homes_[mission.id] = *output.changed_homes;
    if (HasEnded(mission.state)) {
      homes_.erase(mission.id);
      StandDown();
      SaveExplored(mission);
    }
    // The map's own zones are no part of what was submitted.
    mission.spec.keep_out.resize(mission.spec.keep_out.size() - running_map_zones_);
    if (mission.id != 0) missions_.Record(mission);
  }
  missions_.TakeNews(output.changed_missions, output.events);
}

// In a saved map, missions that can do so share a shift, which has no id of its own.
void Coordinator::TakeUpNext() {
  const std::shared_ptr<const LibraryMap>& map = library_.in_use();
  const std::vector<const Mission*> waiting = missions_.Waiting();
  if (waiting.empty()) return;
  // A survey starts from what the robots see, so it needs one to be there.
  const auto is_heard = [](const auto& entry) { return entry.second.connected && entry.second.status; };
  if (map && waiting.front()->spec.task == Task::kExplore && std::ranges::none_of(roster_.members(), is_heard)) return;
  const bool shares = map && CanShareShift(waiting.front()->spec);
  const bool is_new = waiting.front()->state == MissionState::kQueued;
  const Mission* const current = shares ? nullptr : missions_.Current();
  if (!shares && current == nullptr) return;
  Mission mission = shares ? Mission{.spec = {.task = Task::kPatrol}, .state = MissionState::kRunning} : *current;
  const std::vector<Polygon> map_zones = KeepOutZonesOf(map.get());
  running_map_zones_ = map_zones.size();
  std::ranges::copy(map_zones, std::back_inserter(mission.spec.keep_out));
  if (map && mission.spec.task == Task::kExplore && !mission.spec.extend_only && !map->plan->drawn) {
    std::vector<TrackId> present;
    for (const auto& [name, member] : roster_.members()) {
      if (member.connected && member.located()) present.push_back(member.track);
    }
    if (is_new) Curator(library_, mapper_).BeginSurvey(present);
    mapper_.SetSurveying(true);
  }

  roster_.Enlist(mission.spec.robots);
  const double now_s = roster_.now_s();
  std::unique_ptr<RunningMission> task = shares ? std::make_unique<Shift>(mission, missions_, now_s, options_.traffic)
                                                : TakeUp(mission, now_s, options_.exploration, options_.traffic, seed_);
  running_ = std::make_unique<Supervisor>(mission, std::move(task), homes_[mission.id], now_s, options_.fleet,
                                          options_.traffic, running_map_zones_);
}

void Coordinator::StandDown() {
  running_.reset();
  briefer_ = {};  // Even a robot with no goal must hear that it may no longer go on if it is cut off.
  mapper_.SetSurveying(false);
  roster_.RecallAll();
  roster_.Enlist({});
}

absl::Status Coordinator::Connect(const Hello& hello, std::span<const Hello> earlier_boots) {
  COVEY_RETURN_IF_ERROR(roster_.Connect(hello, mapper_, earlier_boots));
  briefer_.Forget(hello.robot);
  orders_.Enrol(hello.robot);
  return absl::OkStatus();
}

TrackId Coordinator::AddTrack(const Hello& hello) {
  orders_.Enrol(hello.robot);
  return roster_.AddTrack(hello, mapper_);
}

void Coordinator::Disconnect(const std::string& robot) { roster_.Disconnect(robot); }

absl::Status Coordinator::Receive(const std::string& robot, const RobotStatus& status) {
  COVEY_RETURN_IF_ERROR(roster_.Receive(robot, status));
  orders_.Receive(robot, status);
  const Member& member = roster_.members().at(robot);
  mapper_.Note(member.track, {.fleet_time_s = status.time_s + member.clock_offset_s,
                              .robot_time_s = status.time_s,
                              .in_local = status.local_from_body.position(),
                              .radius_m = member.hello.capabilities.footprint.OuterRadius()});
  return absl::OkStatus();
}

absl::StatusOr<MissionId> Coordinator::Submit(const MissionSpec& spec) {
  MissionSpec resolved = spec;
  COVEY_RETURN_IF_ERROR(ResolvePlaces(library_.in_use().get(), resolved));
  return missions_.Submit(resolved);
}

absl::Status Coordinator::Cancel(MissionId id) {
  COVEY_RETURN_IF_ERROR(missions_.Cancel(id));
  homes_.erase(id);
  if (running_ && running_->mission().id == id) StandDown();
  return absl::OkStatus();
}

// A resumed mission is taken up as it is after a restart.
absl::Status Coordinator::SetPaused(MissionId id, bool paused) {
  COVEY_RETURN_IF_ERROR(missions_.SetPaused(id, paused));
  if (paused && running_ && running_->mission().id == id) StandDown();
  return absl::OkStatus();
}

std::vector<RobotInfo> Coordinator::Robots() const {
  std::vector<RobotInfo> robots = roster_.Describe(mapper_);
  orders_.Describe(robots);
  return robots;
}

Scene Coordinator::SceneIn(MapId map, bool with_trees) const {
  Scene scene{.maps = mapper_.MapsToShow(), .mission = missions_.Foremost(), .robots = Robots()};
  if (scene.maps.empty()) return scene;
  scene.map = std::ranges::count(scene.maps, map) > 0 ? map : scene.maps.front();
  const SubmapFrames& frames = mapper_.frames();
  for (const auto& [name, member] : roster_.members()) {
    if (!member.goal || !member.located() || member.placement->map != scene.map) continue;
    scene.routes[name] = RemainderOf(ResolveGoal(frames, *member.goal).route, member.map_from_body().position());
  }
  const Explorer* const explorer = running_ ? running_->explorer() : nullptr;
  if (explorer == nullptr) return scene;
  for (const LeftFrontier& frontier : explorer->LeftFrontiers()) {
    if (frames.MapOf(frontier.place) == scene.map) scene.frontiers.push_back(frames.Resolve(frontier.place));
  }
  for (const Tree& tree : with_trees ? explorer->TreesIn(scene.map) : std::span<const Tree>()) {
    std::vector<Point2>& nodes = scene.trees.emplace_back().nodes;
    for (const AnchoredPoint& node : tree) nodes.push_back(frames.Resolve(node));
  }
  return scene;
}

std::shared_ptr<const MapSnapshot> Coordinator::MapOf(const std::string& robot) {
  const std::optional<Placement> placement = mapper_.Locate(roster_.members().at(robot).track);
  return placement ? mapper_.Snapshot(placement->map) : nullptr;
}

void Coordinator::Restore(const Mission& mission) { missions_.Restore(mission); }

void Coordinator::RestoreHomes(Homes homes) {
  const absl::StatusOr<Mission> mission = missions_.Find(homes.mission);
  const bool is_of_shift = homes.mission == 0 && !homes.robots.empty() && !homes.verdict;
  if (!is_of_shift && (!mission.ok() || HasEnded(mission->state))) return;
  std::erase_if(homes.robots, [&](const auto& entry) {
    const AnchoredPoint& place = entry.second.place;
    return place.submap < 0 || place.submap >= mapper_.frames().size() || !place.in_submap.allFinite();
  });
  const MissionId id = homes.mission;
  homes_[id] = std::move(homes);
}

}  // namespace covey
