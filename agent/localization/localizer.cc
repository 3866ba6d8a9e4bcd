#include "agent/localization/localizer.h"

#include <algorithm>
#include <utility>

namespace covey {
namespace {

constexpr double kParticlesEveryM = 0.2;
constexpr double kParticlesEveryRad = 0.2;
constexpr size_t kPointsToRefine = 400;
constexpr double kFewestToJudge = 15;  // Sight lines, or points that fit.

// Shares of what the robot sees.
constexpr double kGoodFit = 0.6;
constexpr double kHopelessFit = 0.25;
constexpr double kSuddenLoss = 0.25;
constexpr double kMostlyOffMap = 0.6;
constexpr int kMostPoorFrames = 5;

constexpr double kStandAfterLossS = 1;
constexpr double kLongestJumpS = 15;  // A receiver that disagrees for longer is right, unless the lidar says otherwise.
constexpr double kLostSigmaM = 1;     // On a drawn map.
constexpr double kLongestWheelStepM = 10;
constexpr double kLongestGyroStepS = 0.5;

// A fix from far away says that the map's origin is wrong, or that this is another site.
bool IsNear(const FloorPlan& plan, const Point2& in_map) {
  constexpr double kNearM = 50;
  const GridLayout& layout = plan.grid.layout();
  const Point2 half_size = Point2(layout.width, layout.height) * layout.resolution_m / 2;
  return ((plan.map_from_grid().Unrotate(in_map) - layout.origin - half_size).cwiseAbs() - half_size).maxCoeff() <
         kNearM;
}

}  // namespace

Localizer::Localizer(const LocalizationOptions& options, const RobotProfile& profile,
                     std::shared_ptr<const FloorPlan> plan, const std::optional<Pose2>& hint)
    : map_(std::move(plan)),
      particles_(options, profile.drive.type),
      antenna_(profile.gnss_antenna.value_or(Point2::Zero())) {
  finder_.Restart(hint);
  if (hint && map_.plan().drawn) Settle(*hint, 0.2, Radians(5));
}

void Localizer::Update(const SensorFrame& frame, LocalMapper& mapper) {
  Predict(frame, mapper);
  UseGnss(frame);
  if (const LocalMapper::Sight& sight = mapper.sight(); !sight.scans.empty()) {
    glimpse_ = {sight.points, SightLinesOf(sight.scans)};
    if (map_from_local_) {
      UseScan(frame.time_s, mapper);
    } else if (frame.time_s >= unsure_until_s_) {
      if (const auto found = finder_.Update(glimpse_, local_from_body_)) Settle(*found, 0.1, Radians(2));
    }
  }
  if (map_from_local_ && map_.plan().drawn && filter_.SigmaM() > kLostSigmaM) {
    finder_.Restart(std::nullopt);
    map_from_local_.reset();
  }
  if (map_from_local_) map_from_local_ = filter_.map_from_body() * local_from_body_.Inverse();
}

// With a gyro the filter follows the wheels, whose scale it learns. Without, scan matching turns more truly.
void Localizer::Predict(const SensorFrame& frame, const LocalMapper& mapper) {
  const Pose2& local_from_body = mapper.local_from_body();
  const Pose2 step = std::exchange(local_from_body_, local_from_body).Inverse() * local_from_body;
  const std::optional<StampedPose> last = std::exchange(last_odometry_, {{frame.time_s, frame.odom_from_body}});
  if (!map_from_local_) return;
  const double seconds = last ? std::max(0.0, frame.time_s - last->stamp_s) : 0;
  const Pose2 wheel_step = last ? last->pose.Inverse() * frame.odom_from_body : step;
  if (!last) {
    Settle(*map_from_local_, filter_.SigmaM(), Radians(5));
  } else if (frame.imu && seconds <= kLongestGyroStepS && wheel_step.position().norm() < kLongestWheelStepM) {
    filter_.Predict(wheel_step, frame.imu->turn_rate_rps, seconds);
  } else {
    filter_.PredictMatched(step, mapper.sight().pinned, seconds);
  }
}

void Localizer::UseGnss(const SensorFrame& frame) {
  constexpr double kLeastSigmaM = 0.02;
  const std::optional<GeoOrigin>& origin = map_.plan().origin;
  if (!origin) return;
  std::optional<double> yaw;
  if (frame.imu && frame.imu->heading) yaw = *frame.imu->heading - origin->yaw;
  if (yaw && map_from_local_) filter_.AddHeading(*yaw);
  if (!frame.gnss) return;

  const Point2 in_map = origin->InMap(frame.gnss->place);
  const double sigma_m = std::max(frame.gnss->sigma_m, kLeastSigmaM);
  if (map_from_local_ && filter_.AddFix(in_map, sigma_m, antenna_)) {
    gnss_has_agreed_ = true;
    gnss_rejected_since_s_.reset();
    gnss_start_.Clear();
    return;
  }
  gnss_rejected_since_s_ = gnss_rejected_since_s_.value_or(frame.time_s);
  if (yaw) *yaw -= local_from_body_.yaw();
  const std::optional<Pose2> start = gnss_start_.Add({local_from_body_ * antenna_, in_map, sigma_m, yaw});
  // A pose that no fix has borne out gets no such patience.
  const bool may_be_jump = frame.time_s - *gnss_rejected_since_s_ <= kLongestJumpS || map_fit_ >= kGoodFit;
  if (!start || (map_from_local_ && gnss_has_agreed_ && may_be_jump)) return;
  if (map_.plan().drawn) {
    if (sigma_m < 2 * kLostSigmaM && IsNear(map_.plan(), in_map)) Settle(*start, sigma_m / 2, Radians(5));
  } else if (!map_from_local_) {
    finder_.set_hint(*start);
  }
}

void Localizer::UseScan(double time_s, LocalMapper& mapper) {
  if (RestsOnLidar()) {
    if (const std::optional<Pose2> better = finder_.Review(glimpse_, local_from_body_, filter_.map_from_body())) {
      filter_.Reset(*better, 0.03, Radians(0.5));
      particles_.Seed(*better * local_from_body_.Inverse() * local_from_particles_, 0.05, Radians(1));
    }
  }
  SurfacePoints points = Sample(glimpse_.points, kPointsToRefine);
  for (SurfacePoint& point : points) point.position += point.normal * static_cast<float>(inset_m_);
  Alignment match = Refine(points);
  ConsultParticles(points, match);
  const Tally tally = map_.Weigh(glimpse_.lines, match.map_from_points);
  const bool drawn = map_.plan().drawn;
  const bool rested_on_lidar = RestsOnLidar();
  if (IsLost(tally, mapper.sight().fit) && rested_on_lidar) {
    finder_.Restart(map_from_local_);
    map_from_local_.reset();
    unsure_until_s_ = time_s + kStandAfterLossS;
    mapper.Restart();
    return;
  }
  off_map_ = !drawn && (tally.off_map > kMostlyOffMap * tally.total() ||
                        map_.plan().At(match.map_from_points.position()) == Occupancy::kUnknown);

  const bool fits_well = map_fit_ >= kGoodFit && tally.on >= 2 * kFewestToJudge;
  if (match.inliers < kFewestToJudge || (drawn && !fits_well)) return;
  if (const WeakAxis weak = WeakAxisOf(match.information); weak.CouldBeOneBody()) {
    match.information = Weaken(match.information, weak.direction, 0.3);
  }
  filter_.AddPose(match.map_from_points, match.information);
}

// On a drawn road a poor fit means nothing, and the side of a van fits the edge as well as a kerb would.
bool Localizer::RestsOnLidar() const { return !map_.plan().drawn || (!gnss_has_agreed_ && fit_of_late_ >= kGoodFit); }

// Only points that lie as near a surface as the filter expects take part. A shelf that has been pushed aside would
// otherwise take the robot with it.
Alignment Localizer::Refine(SurfacePoints points) const {
  constexpr double kSigmas = 3;
  const Pose2 predicted = filter_.map_from_body();
  const double least_m = std::max(0.06, map_.plan().grid.layout().resolution_m) + kSigmas * filter_.SigmaM();
  std::erase_if(points, [&](const SurfacePoint& point) {
    const double off_m = 0.01 * map_.CentimetresFromSurface(predicted * point.position.cast<double>().eval());
    return off_m > least_m + kSigmas * filter_.SigmaRad() * point.position.norm();
  });
  return Align(points, map_.surfaces(), predicted, {predicted, Invert(Covariance(0.05, Radians(2)))});
}

// The particles range wider than the filter, and overrule it once hardly anything fits where it is.
void Localizer::ConsultParticles(const SurfacePoints& points, Alignment& match) {
  constexpr double kClearlyMore = 1.2;
  constexpr double kFarMore = 2.5;
  const Pose2 step = local_from_particles_.Inverse() * local_from_body_;
  if (step.position().norm() < kParticlesEveryM && std::abs(step.yaw()) < kParticlesEveryRad) return;
  local_from_particles_ = local_from_body_;
  particles_.Move(step);
  particles_.Weigh(points, map_);
  const Pose2 mean = particles_.Mean();
  const Alignment other = Align(points, map_.surfaces(), mean, {mean, Invert(Covariance(0.1, Radians(3)))});
  const auto beats = [](const Alignment& a, const Alignment& b, double factor) {
    return a.inliers > factor * b.inliers + kFewestToJudge;
  };
  const bool hardly_fits = match.inliers < kHopelessFit * static_cast<double>(points.size());
  if (hardly_fits && beats(other, match, kFarMore) && RestsOnLidar()) {
    match = other;
    filter_.Reset(match.map_from_points, 0.03, Radians(0.5));
    finder_.Restart(std::nullopt);
  } else if (beats(match, other, kClearlyMore)) {
    particles_.Seed(match.map_from_points, 0.05, Radians(1));
  }
  LearnInset(points, match.map_from_points);
}

// A map from a lidar draws a wall as the cells that it passes through, and a map from a drawing as those behind it.
void Localizer::LearnInset(const SurfacePoints& points, const Pose2& map_from_body) {
  constexpr double kRate = 0.1;
  const double cell_m = map_.plan().grid.layout().resolution_m;
  SurfacePoints moved;
  for (const SurfacePoint& point : points) {
    if (point.on_line) moved.push_back(map_from_body * point);
  }
  const std::vector<int32_t> nearest = map_.surfaces().FindNearest(moved);
  double sum_m = 0;
  int count = 0;
  for (size_t i = 0; i < moved.size(); ++i) {
    if (nearest[i] == SurfaceMap::kNone) continue;
    const double behind_m = (map_.surfaces().points()[nearest[i]].position - moved[i].position).dot(moved[i].normal);
    if (std::abs(behind_m) > 1.5 * cell_m) continue;
    sum_m += behind_m;
    ++count;
  }
  if (count >= kFewestToJudge) inset_m_ = std::clamp(inset_m_ + kRate * sum_m / count, 0.0, 1.5 * cell_m);
}

// A building that has changed comes into view bit by bit, and agrees with what the robot saw a moment ago.
bool Localizer::IsLost(const Tally& tally, double local_fit) {
  const double map_fit = tally.total() > 0 ? tally.on / tally.total() : 0;
  const bool sudden = map_fit < map_fit_ - kSuddenLoss && local_fit < local_fit_ - kSuddenLoss;
  map_fit_ = map_fit;
  fit_of_late_ += 0.02 * (map_fit - fit_of_late_);
  local_fit_ = local_fit;
  const bool hopeless =
      tally.judged() >= std::max(2 * kFewestToJudge, tally.off_map) && tally.on < kHopelessFit * tally.judged();
  poor_frames_ = hopeless ? poor_frames_ + 1 : 0;
  return (sudden && tally.total() >= kFewestToJudge) || poor_frames_ >= kMostPoorFrames;
}

void Localizer::Settle(const Pose2& map_from_local, double sigma_m, double sigma_rad) {
  const Pose2 map_from_body = map_from_local * local_from_body_;
  map_from_local_ = map_from_local;
  filter_.Reset(map_from_body, sigma_m, sigma_rad);
  particles_.Seed(map_from_body, sigma_m, sigma_rad);
  local_from_particles_ = local_from_body_;
  gnss_rejected_since_s_.reset();
  gnss_start_.Clear();
  off_map_ = false;
  map_fit_ = local_fit_ = 0;
  poor_frames_ = 0;
}

}  // namespace covey
