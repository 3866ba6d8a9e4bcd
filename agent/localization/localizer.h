// Keeps a robot's pose in a saved map, and knows when it does not know it.
#pragma once

#include <memory>
#include <optional>

#include "agent/localization/gnss_start.h"
#include "agent/localization/options.h"
#include "agent/localization/particle_filter.h"
#include "agent/localization/place_finder.h"
#include "agent/localization/pose_filter.h"
#include "agent/mapping/local_mapper.h"
#include "shared/matching/align.h"

namespace covey {

class Localizer {
 public:
  // `hint` is a `map_from_local`. It is checked against what the robot sees, unless the map is drawn.
  Localizer(const LocalizationOptions& options, const RobotProfile& profile, std::shared_ptr<const FloorPlan> plan,
            const std::optional<Pose2>& hint);
  Localizer(const Localizer&) = delete;
  Localizer& operator=(const Localizer&) = delete;

  // Call for each frame, after `mapper` has had it. A robot that turns out to have been carried restarts `mapper`.
  void Update(const SensorFrame& frame, LocalMapper& mapper);

  // Absent while the robot is unsure.
  const std::optional<Pose2>& map_from_local() const { return map_from_local_; }

  // It is sure, but is on floor that the map does not show, so the map no longer corrects it.
  bool off_map() const { return off_map_; }

  // It is unsure, and will stay so until it has moved.
  bool baffled() const { return !map_from_local_ && finder_.baffled(); }

  const ReferenceMap& map() const { return map_; }

  // Of the last frame that had a scan.
  const Glimpse& glimpse() const { return glimpse_; }

 private:
  void Predict(const SensorFrame& frame, const LocalMapper& mapper);
  void UseGnss(const SensorFrame& frame);
  void UseScan(double time_s, LocalMapper& mapper);
  bool RestsOnLidar() const;
  Alignment Refine(SurfacePoints points) const;
  void ConsultParticles(const SurfacePoints& points, Alignment& match);
  void LearnInset(const SurfacePoints& points, const Pose2& map_from_body);
  bool IsLost(const Tally& tally, double local_fit);
  void Settle(const Pose2& map_from_local, double sigma_m, double sigma_rad);

  ReferenceMap map_;
  PlaceFinder finder_{map_};
  ParticleFilter particles_;
  PoseFilter filter_;
  GnssStart gnss_start_;
  Point2 antenna_;

  std::optional<Pose2> map_from_local_;
  bool off_map_ = false;
  Glimpse glimpse_;
  std::optional<StampedPose> last_odometry_;  // By `time_s`.
  Pose2 local_from_body_;
  Pose2 local_from_particles_;  // Where the body was when they last moved.

  double inset_m_ = 0;      // How far behind the edge of its cell a wall really is, as a rule.
  double map_fit_ = 0;      // In the last frame: the share of sight lines that ended on the map's surfaces,
  double local_fit_ = 0;    // and of points that lay on those that the robot had just seen.
  double fit_of_late_ = 0;  // The first of those, over some seconds.
  int poor_frames_ = 0;
  double unsure_until_s_ = -HUGE_VAL;
  bool gnss_has_agreed_ = false;
  std::optional<double> gnss_rejected_since_s_;
};

}  // namespace covey
