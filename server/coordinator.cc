#include "server/coordinator.h"

#include <utility>

#include "server/missions/supervisor.h"
#include "shared/status/status.h"

namespace covey {

void CoordinatorOptions::Declare(const OptionTable& table) {
  mapping.Declare(table.Section("mapping"));
  fleet.Declare(table.Section("fleet"));
  exploration.Declare(table.Section("exploration"));
  traffic.Declare(table.Section("traffic"));
}

Coordinator::Coordinator(const CoordinatorOptions& options, uint64_t seed)
    : options_(options), seed_(seed), mapper_(options.mapping), roster_(options.fleet) {}

Coordinator::~Coordinator() = default;

CoordinatorOutput Coordinator::Step() {
  CoordinatorOutput output;
  mapper_.Update(output.jobs);
  roster_.Update(mapper_, output.events);
  RunMission(output);

  const double now_s = roster_.now_s();
  backlog_.Track(output.jobs, now_s);
  orders_.TakeNews(output.changed_orders, output.events);
  for (const RobotOrders& changed : output.changed_orders) briefer_.Forget(changed.robot);
  output.directives = briefer_.Brief(roster_, mapper_.frames(), backlog_.LagAt(now_s));
  for (auto& [robot, directive] : output.directives) {
    directive.orders = orders_.For(robot);
    const size_t robots_near = directive.neighbours.size();
    if (running_) running_->Brief(roster_.members().at(robot), directive);
    briefer_.Charge(robot, std::span(directive.neighbours).subspan(robots_near));
  }
  for (Event& event : output.events) event.time_s = now_s;
  return output;
}

void Coordinator::RunMission(CoordinatorOutput& output) {
  if (const Mission* current = running_ ? nullptr : missions_.Current()) {
    roster_.Enlist(current->spec.robots);
    const double now_s = roster_.now_s();
    running_ =
        std::make_unique<Supervisor>(*current, TakeUp(*current, now_s, options_.exploration, options_.traffic, seed_),
                                     homes_[current->id], now_s, options_.fleet, options_.traffic);
  }
  if (running_) {
    running_->Update(roster_, mapper_, output.jobs, output.events);
    missions_.Record(running_->mission());
    output.changed_homes = running_->TakeNewHomes();
    if (output.changed_homes) homes_[running_->mission().id] = *output.changed_homes;
    if (HasEnded(running_->mission().state)) {
      homes_.erase(running_->mission().id);
      StandDown();
    }
  }
  missions_.TakeNews(output.changed_missions, output.events);
}

void Coordinator::StandDown() {
  running_.reset();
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

absl::StatusOr<MissionId> Coordinator::Submit(const MissionSpec& spec) { return missions_.Submit(spec); }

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

void Coordinator::Restore(const Mission& mission) { missions_.Restore(mission); }

void Coordinator::RestoreHomes(Homes homes) {
  const absl::StatusOr<Mission> mission = missions_.Find(homes.mission);
  if (!mission.ok() || HasEnded(mission->state)) return;
  std::erase_if(homes.robots, [&](const auto& entry) {
    const AnchoredPoint& place = entry.second.place;
    return place.submap < 0 || place.submap >= mapper_.frames().size() || !place.in_submap.allFinite();
  });
  homes_[mission->id] = std::move(homes);
}

}  // namespace covey
