#include "server/report/account.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "server/report/chronicle.h"
#include "server/report/footsteps.h"
#include "server/store/schema.h"
#include "shared/messages/library.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kSameMomentS = 0.002;  // Clock readings are rounded.
constexpr double kStandingM = 0.15;

bool TakesPart(const Chronicle& chronicle, const std::string& robot) {
  const MissionSpec& spec = chronicle.mission.spec;
  if (chronicle.absent.contains(robot)) return false;
  if (!spec.destinations.empty()) return std::ranges::count(spec.destinations, robot, &Destination::robot) > 0;
  return spec.robots.empty() || std::ranges::count(spec.robots, robot) > 0;
}

// Keeps both ends.
void ThinPath(size_t stride, std::vector<StampedPose>& poses) {
  std::vector<StampedPose> kept;
  for (size_t i = 0; i < poses.size(); ++i) {
    if (i % stride == 0 || i + 1 == poses.size()) kept.push_back(poses[i]);
  }
  poses = std::move(kept);
}

class Accountant {
 public:
  Accountant(Database& database, const AccountOptions& options, const Chronicle& chronicle, MissionAccount& account)
      : database_(database), options_(options), chronicle_(chronicle), account_(account) {}

  absl::Status Run() {
    COVEY_ASSIGN_OR_RETURN(steps_, ReadFootsteps(database_));
    double end_s = chronicle_.end_s;
    if (!HasEnded(account_.mission.state) && !steps_.empty()) end_s = std::max(end_s, steps_.back().time_s);
    account_.duration_s = std::max(0.0, end_s - chronicle_.start_s);
    for (Footstep& step : steps_) step.time_s -= chronicle_.start_s;
    NoteGaps();
    std::erase_if(steps_, [&](const Footstep& step) { return step.time_s > account_.duration_s + kSameMomentS; });
    TracePaths();
    const std::set<MapId> maps = MapsToDraw();
    for (const MapId map : maps) COVEY_RETURN_IF_ERROR(Draw(map, maps.size()));
    for (RobotAccount& robot : account_.robots) {
      std::partial_sum(robot.seen_m2.begin(), robot.seen_m2.end(), robot.seen_m2.begin());
    }
    return absl::OkStatus();
  }

 private:
  static bool IsBefore(const Footstep& step) { return step.time_s <= kSameMomentS; }
  static bool Follows(const Footstep& step, const Footstep& last) {
    return step.boot == last.boot && step.sequence == last.sequence + 1;
  }

  void NoteGaps() {
    std::map<std::string, const Footstep*> lasts;
    bool has_gap = false;
    bool has_guess = false;
    for (const Footstep& step : steps_) {
      const Footstep* const last = std::exchange(lasts[step.robot], &step);
      if (IsBefore(step) || !TakesPart(chronicle_, step.robot)) continue;
      has_guess = has_guess || (step.time_guessed && step.time_s <= account_.duration_s);
      has_gap = has_gap || (last != nullptr && last->boot == step.boot && !Follows(step, *last) &&
                            last->time_s < account_.duration_s);
    }
    if (has_gap) {
      account_.notes.emplace_back("Retention has deleted some keyframes, so paths have gaps and distances are short.");
    }
    if (has_guess) {
      account_.notes.emplace_back(
          "The database holds no reading of some robots' clocks, so their times are estimated from when they "
          "connected.");
    }
  }

  // A robot that is there and never moves has a path of one pose.
  void TracePaths() {
    std::map<std::string, std::vector<const Footstep*>> walks;
    for (const Footstep& step : steps_) {
      if (!TakesPart(chronicle_, step.robot)) continue;
      if (IsBefore(step)) walks[step.robot].clear();
      walks[step.robot].push_back(&step);
    }
    size_t poses = 0;
    for (const auto& [name, walk] : walks) poses += walk.size();
    for (const auto& [name, walk] : walks) {
      RobotAccount& robot = account_.robots.emplace_back(name, std::vector<double>(MissionAccount::kSteps + 1));
      numbers_[name] = static_cast<uint16_t>(account_.robots.size());
      if (IsBefore(*walk.front())) starts_[name] = walk.front();
      const Footstep* last = nullptr;
      for (const Footstep* step : walk) {
        if (last != nullptr && Follows(*step, *last) && step->map == last->map) {
          robot.distance_m += Distance(last->map_from_body, step->map_from_body);
        } else {
          robot.path.push_back({.map = step->map});
        }
        robot.path.back().poses.push_back({std::clamp(step->time_s, 0.0, account_.duration_s), step->map_from_body});
        last = step;
      }
      for (PathPiece& piece : robot.path) ThinPath(poses / options_.most_poses + 1, piece.poses);
    }
  }

  // As the server shows them: a saved map hides the scraps that robots drew before they found themselves in it.
  std::set<MapId> MapsToDraw() const {
    std::set<MapId> maps;
    std::set<MapId> saved;
    for (const RobotAccount& robot : account_.robots) {
      for (const PathPiece& piece : robot.path) (piece.map >= kFirstSavedMapId ? saved : maps).insert(piece.map);
    }
    if (!saved.empty()) return saved;
    for (const Footstep& step : steps_) {
      if (account_.mission.spec.task == Task::kExplore && !step.spent) maps.insert(step.map);
    }
    return maps;
  }

  // Whether it was made before the mission, where its robot then began the mission.
  bool IsAtStart(const Footstep& step) const {
    const auto start = starts_.find(step.robot);
    return start != starts_.end() && start->second->boot == step.boot && start->second->map == step.map &&
           Distance(start->second->map_from_body, step.map_from_body) < kStandingM;
  }

  absl::Status DrawKeyframe(const Footstep& step, bool is_credited, Discovery& discovery) {
    FirstSight sight;
    if (const auto number = numbers_.find(step.robot); is_credited && number != numbers_.end()) {
      const double share =
          IsBefore(step) ? 0 : std::min(1.0, step.time_s / std::max(account_.duration_s, kSameMomentS));
      sight = {number->second, static_cast<uint8_t>(std::ceil(share * MissionAccount::kSteps))};
    }
    return database_.Query("SELECT keyframe FROM keyframes WHERE id = ?", {step.row}, [&](const Row& row) {
      const absl::StatusOr<Keyframe> keyframe = DecodeKeyframe(row.Bytes(0));
      if (!keyframe.ok()) return keyframe.status();
      for (const PackedScan& scan : keyframe->scans) discovery.Insert(scan, step.map_from_body, sight);
      return absl::OkStatus();
    });
  }

  absl::Status Draw(MapId map, size_t maps) {
    const MissionSpec& spec = account_.mission.spec;
    COVEY_ASSIGN_OR_RETURN(const std::shared_ptr<const FloorPlan> plan, ReadPlanAtStart(database_, chronicle_, map));
    const bool is_survey = plan && spec.task == Task::kExplore && !spec.extend_only && !plan->drawn;
    // The database does not say when a keyframe was spent. If the mission's own are not, it was before the mission.
    const bool was_cleared_before = plan || std::ranges::any_of(steps_, [&](const Footstep& step) {
                                      return step.map == map && !IsBefore(step) && !step.spent;
                                    });
    Discovery discovery(options_.resolution_m, is_survey ? nullptr : plan.get());
    for (const Footstep& step : steps_) {
      if (step.map != map) continue;
      // A mission that begins with nothing is credited with what its robots see as they stand waiting for it.
      const bool is_credited = !IsBefore(step) || ((is_survey || chronicle_.is_first) && IsAtStart(step));
      if (!is_credited && (is_survey || (step.spent && was_cleared_before))) continue;
      COVEY_RETURN_IF_ERROR(DrawKeyframe(step, is_credited, discovery));
    }
    const double cell_m2 = options_.resolution_m * options_.resolution_m;
    discovery.ForEachKnown([&](Cell /*cell*/, const SeenCell& seen) {
      if (seen.occupancy != Occupancy::kFree) return;
      const auto [robot, step] = seen.first;
      (robot == 0 ? account_.known_before_m2 : account_.robots[robot - 1].seen_m2[step]) += cell_m2;
    });
    account_.maps.push_back({map, discovery.Picture(options_.most_pixels / maps, options_.most_runs / maps)});
    return absl::OkStatus();
  }

  Database& database_;
  const AccountOptions& options_;
  const Chronicle& chronicle_;
  MissionAccount& account_;
  std::vector<Footstep> steps_;  // Up to the mission's end, and timed from its start.
  std::map<std::string, uint16_t> numbers_;
  std::map<std::string, const Footstep*> starts_;
};

void AddNotes(const Chronicle& chronicle, MissionAccount& account) {
  constexpr double kNotableShare = 0.02;
  const Mission& mission = account.mission;
  std::vector<std::string>& notes = account.notes;
  if (!account.started && mission.elapsed_s > 0) {
    notes.emplace_back("Retention has deleted the event that says when this mission started, so it has no replay.");
  } else if (!account.started) {
    notes.emplace_back(HasEnded(mission.state) ? "This mission never started." : "This mission has not started yet.");
  } else if (!HasEnded(mission.state)) {
    notes.emplace_back("This mission has not ended. The report shows it so far.");
  } else if (mission.spec.task == Task::kExplore && mission.state != MissionState::kCancelled &&
             std::abs(account.mapped_m2() - mission.explored_m2) > kNotableShare * mission.explored_m2) {
    notes.push_back(absl::StrFormat(
        "The server counted %.1f m² when the mission ended. This report draws the scans again, with the "
        "poses as they are now.",
        mission.explored_m2));
  }
  if (account.maps.size() > 1) {
    notes.push_back(absl::StrFormat(
        "There are %d maps that did not join. Each has its own frame, and floor that is in two counts twice.",
        account.maps.size()));
  }
  if (chronicle.events_left_out > 0) {
    notes.push_back(
        absl::StrFormat("%d events from the middle of the mission are left out.", chronicle.events_left_out));
  }
}

}  // namespace

double MissionAccount::mapped_m2() const {
  double total_m2 = known_before_m2;
  for (const RobotAccount& robot : robots) total_m2 += robot.seen_m2.back();
  return total_m2;
}

absl::StatusOr<MissionAccount> ReadAccount(const std::filesystem::path& database, MissionId id,
                                           const AccountOptions& options) {
  COVEY_ASSIGN_OR_RETURN(Database stored, Database::OpenToRead(database, ServerSchema()));
  COVEY_RETURN_IF_ERROR(stored.Execute("BEGIN"));
  COVEY_ASSIGN_OR_RETURN(const int64_t version, stored.QueryInteger("PRAGMA user_version"));
  if (version < std::ssize(ServerSchema().migrations)) {
    COVEY_ASSIGN_OR_RETURN(stored, stored.UpgradedCopy(ServerSchema()));
  }
  COVEY_ASSIGN_OR_RETURN(const Chronicle chronicle, ReadChronicle(stored, id));
  MissionAccount account{
      .mission = chronicle.mission, .started = chronicle.start_event > 0, .events = chronicle.events};
  for (Event& event : account.events) {
    event.time_s -= account.started ? chronicle.start_s : chronicle.events.front().time_s;
  }
  if (account.started) COVEY_RETURN_IF_ERROR(Accountant(stored, options, chronicle, account).Run());
  AddNotes(chronicle, account);
  return account;
}

}  // namespace covey
