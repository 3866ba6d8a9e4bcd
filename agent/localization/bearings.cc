#include "agent/localization/bearings.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "agent/localization/localizer.h"
#include "agent/sensing/fences.h"
#include "shared/geometry/zone.h"
#include "shared/messages/keep_out.h"

namespace covey {

Bearings::Bearings(const LocalizationOptions& options, RobotProfile profile)
    : options_(options), profile_(std::move(profile)) {}
Bearings::Bearings(Bearings&& other) noexcept = default;
Bearings& Bearings::operator=(Bearings&& other) noexcept = default;
Bearings::~Bearings() = default;

std::optional<Keyframe> Bearings::Update(const Directive& directive, const SensorFrame& frame, LocalMapper& mapper,
                                         std::optional<Keyframe> keyframe) {
  if (directive.map != map_) {
    Hold(directive);
    mapper.RequestKeyframe();  // The server may have dropped all that the robot had seen.
  }
  local_from_body_ = mapper.local_from_body();
  map_from_local_ = directive.map_from_local;
  if (localizer_) {
    localizer_->Update(frame, mapper);
    const std::optional<Pose2>& own = localizer_->map_from_local();
    // After a break the server has only this robot's word for where it is.
    const bool own_counts = !own || !localizer_->off_map() || gate_.broken() || !map_from_local_;
    if (own_counts) map_from_local_ = own;
    if (own_counts && own && keyframe) keyframe->fix = {map_->about.id, *own * local_from_body_};
    if (own) wanderer_.reset();
  }
  keyframe = gate_.Pass(std::move(keyframe), !unsure());
  if (gate_.broken() && !unsure()) mapper.RequestKeyframe();
  return keyframe;
}

void Bearings::Hold(const Directive& directive) {
  const std::shared_ptr<const LibraryMap> before = std::exchange(map_, directive.map);
  if (!map_) {
    localizer_.reset();
    return;
  }
  const bool is_same_place = before && before->about.id == map_->about.id;
  if (is_same_place && *before->plan == *map_->plan) return;
  // A map that was saved from the fleet's own has its frame. In another, the hint fits nowhere and is dropped; but a
  // drawn map would take it on trust.
  std::optional<Pose2> hint = map_from_local_;
  if (!before && !hint) hint = start_;
  if (map_->plan->drawn && !is_same_place && (before || !start_)) hint.reset();
  Restart(hint);
}

bool Bearings::Suggest(const Pose2& map_from_body) {
  if (map_) Restart(map_from_body * local_from_body_.Inverse());
  return map_ != nullptr;
}

void Bearings::Restart(const std::optional<Pose2>& map_from_local) {
  localizer_ = std::make_unique<Localizer>(options_, profile_, map_->plan, map_from_local);
  wanderer_.reset();
  gate_.Break();
}

Localization Bearings::report() const {
  if (!localizer_) return {};
  const std::optional<Pose2>& own = localizer_->map_from_local();
  return {map_->about.id, map_->about.version, own.has_value(), localizer_->off_map() ? std::nullopt : own};
}

// Nothing shows an unsure robot the edges of a drawn floor, so there it stands.
std::optional<Goal> Bearings::Wander(double time_s, uint64_t ended) {
  if (!localizer_->baffled() || map_->plan->drawn) return std::nullopt;
  if (!wanderer_) wanderer_.emplace(profile_.footprint, options_.wander_distance_m);
  return wanderer_->Next(localizer_->glimpse(), local_from_body_, time_s, ended);
}

std::vector<Point2> Bearings::Fences() const {
  if (!map_ || !map_from_local_) return {};
  std::vector<Point2> posts =
      FencesAround(KeepOutOf(map_->notes), *map_from_local_, local_from_body_, profile_.footprint);

  // A robot that is off the floor has no edges, so that it can get back.
  const Pose2 map_from_body = *map_from_local_ * local_from_body_;
  if (!map_->plan->drawn || map_->plan->At(map_from_body.position()) != Occupancy::kFree) return posts;
  const Pose2 body_from_map = map_from_body.Inverse();
  const double reach_m = FenceReachFor(profile_.footprint);
  for (const SurfacePoint& edge : localizer_->map().surfaces().points()) {
    const Point2 post = body_from_map * edge.position.cast<double>().eval();
    if (post.squaredNorm() < reach_m * reach_m && profile_.footprint.DistanceTo(post) > 0) {
      posts.push_back(local_from_body_ * post);
    }
  }
  return posts;
}

double Bearings::SpeedLimit() const {
  constexpr double kReactionS = 0.2;
  if (!map_) return HUGE_VAL;
  if (!map_from_local_) return options_.wander_speed_mps;
  const DriveLimits& drive = profile_.drive;
  const Point2 position = *map_from_local_ * local_from_body_.position();
  const double lead_m = profile_.footprint.OuterRadius() + drive.max_speed_mps * (drive.command_delay_s + kReactionS);
  double limit_mps = HUGE_VAL;
  for (const NamedZone& zone : map_->notes.zones) {
    if (!zone.max_speed_mps) continue;
    const double braking_m = std::max(0.0, SignedDistance(zone.outline, position) - lead_m);
    // At half of the braking that it has.
    limit_mps =
        std::min(limit_mps, std::sqrt(std::pow(*zone.max_speed_mps, 2) + drive.max_acceleration_mps2 * braking_m));
  }
  return limit_mps;
}

}  // namespace covey
