#include "agent/navigation/perception.h"

#include "agent/control/axle_frame.h"

namespace covey {
namespace {

constexpr double kNeverForgottenM = 0.6;  // What the body could meet while it turns or backs up.
constexpr double kFreshM = 1.5;           // A camera cannot see again what is nearer.
constexpr double kTrustedAtStartM = 0.2;  // Enough for a robot with its nose to a wall to back off and turn.
constexpr double kPersonDoubtM = 0.12;

bool IsCar(const RobotProfile& profile) { return profile.drive.type == DriveType::kAckermann; }

}  // namespace

Perception::Perception(const ObstacleOptions& options, const RobotProfile& profile, double range_m, double margin_m)
    : profile_(profile),
      use_lidar_(options.use_lidar),
      looks_first_(options.look_first),
      memory_(IsCar(profile) ? MemoryRangeFor(CarShape(profile)) : range_m + profile.footprint.OuterRadius()),
      seen_floor_(profile, margin_m),
      obstacle_map_(options, profile) {
  if (!IsCar(profile)) return;
  car_floor_.emplace(profile);
  people_.emplace(profile);
}

void Perception::Configure(const ObstacleOptions& options) {
  use_lidar_ = options.use_lidar;
  looks_first_ = options.look_first;
  if (people_ && !use_lidar_) people_.emplace(profile_);
  obstacle_map_.Configure(options);
}

void Perception::Update(const SensorFrame& frame, const Pose2& local_from_body,
                        std::span<const NearbyRobot> neighbours) {
  local_from_body_ = local_from_body;
  const bool has_lidar = use_lidar_ && !profile_.lidars.empty();
  std::optional<SensorFrame> completed;
  if (car_floor_) completed = near_field_.Complete(frame, local_from_body, memory_.points(), robots_);
  if (has_lidar) {
    if (people_) people_->Update(frame, local_from_body, neighbours, *completed);
    memory_.Update(completed ? *completed : frame, local_from_body);
    memory_.ForgetUnder(profile_.footprint, local_from_body);
    movers_.Update(frame, local_from_body);
    robots_ = movers_.Join(neighbours);
    hazards_ = UnseenOutlines(robots_, local_from_body, profile_.lidars);
    if (people_) TakeInPeople();
    Add(OverlookedOutlines(neighbours, local_from_body, frame.scans));
    Add(memory_.points());
  } else {
    movers_.Update({.time_s = frame.time_s, .scans = obstacle_map_.CutScans(frame)}, local_from_body);
    robots_ = movers_.Join(neighbours);
    hazards_ = UnseenOutlines(robots_, local_from_body, {});
  }
  obstacle_map_.Update(frame, local_from_body, robots_);
  sharp_ = hazards_.size();
  Add(obstacle_map_.points());
  touches_.Update(frame, local_from_body, profile_.footprint);
  Add(touches_.Points());
  Add(fences_);
  seen_ = hazards_.size();
  Add(obstacle_map_.unseen_edge());
  known_ = hazards_.size();
  if (car_floor_) {
    Add(car_floor_->Update(AboutAxle(*completed, profile_.drive), local_from_body * BodyFromAxle(profile_.drive),
                           hazards().subspan(people_->seen_outlines().size())));
    Add(people_->suspected_outlines());
  } else if (has_lidar) {
    Add(seen_floor_.Update(frame, local_from_body));
  }
}

void Perception::TakeInPeople() {
  std::vector<NearbyRobot> bodies;
  for (const Person& person : people_->seen()) {
    const NearbyRobot body{person.position, person.heading * person.pace_mps, person.radius_m, kPersonDoubtM};
    memory_.ForgetWithin(body.position, body.radius_m + body.doubt_m);
    std::erase_if(robots_, [&](const NearbyRobot& mover) { return body.MayCover(mover.position); });
    std::erase_if(hazards_, [&](const Point2& point) { return (point - body.position).norm() < 2 * body.radius_m; });
    bodies.push_back(body);
  }
  robots_.insert(robots_.end(), bodies.begin(), bodies.end());
  hazards_.insert(hazards_.begin(), people_->seen_outlines().begin(), people_->seen_outlines().end());
}

void Perception::Idle(const SensorFrame& frame, const Pose2& local_from_body, std::span<const NearbyRobot> neighbours) {
  // The cameras' map must be told what moves, or it would keep everyone who walks by. A car must not lose
  // track of what comes too near for its lidar.
  if (car_floor_ || !profile_.cameras.empty()) {
    Update(frame, local_from_body, neighbours);
    return;
  }
  obstacle_map_.Update(frame, local_from_body, neighbours);
  touches_.Update(frame, local_from_body, profile_.footprint);
}

void Perception::Clear() {
  obstacle_map_.Clear();
  touches_.Clear();
  if (people_) people_->ForgetUnseen();
}

void Perception::Drop(Forget forget) {
  const Point2& position = local_from_body_.position();
  const double radius_m = profile_.footprint.OuterRadius();
  if (forget == Forget::kBlindStart) seen_floor_.TrustStart(radius_m + kTrustedAtStartM);
  if (forget == Forget::kBlindStart && car_floor_) car_floor_->TrustBehindStart();
  if (forget == Forget::kStale) {
    memory_.ForgetBeyond(position, radius_m + kNeverForgottenM);
    obstacle_map_.ClearBeyond(position, radius_m + kFreshM);
  }
  if (forget == Forget::kEverything) {
    memory_.ForgetBeyond(position, radius_m + kNeverForgottenM);
    movers_ = {};
    // A robot that looks first keeps off what it has forgotten until it has seen the floor there.
    obstacle_map_.ClearBeyond(position, looks_first_ ? 0 : radius_m + kNeverForgottenM);
  }
}

}  // namespace covey
