// One cloud, sorted by direction, so that one look-up says what the ray through any point met. That clears the octree
// for the price of its occupied voxels, where casting the rays would cost all the empty ones.
#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <vector>

#include "agent/obstacles/options.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"

namespace covey {

inline constexpr size_t kMostPointsInCloud = 1 << 20;

// Whether `cloud` is from a camera that `profile` has, holds a measurement, and is not too large.
bool IsUsable(const DepthCloud& cloud, const RobotProfile& profile);

// The cloud's own mount, or if it states none, its camera's.
const CameraMount& MountOf(const DepthCloud& cloud, const CameraProfile& camera);

enum class FloorSight : uint8_t {
  kHidden,
  kGlimpsed,  // From too far to be sure that nothing low is on it.
  kSeen,
  kBlank,  // Nothing came back from where it should be: a deep drop, or a floor that returns no light.
  kMissing,
};

// What a picture says of a point where a surface was.
enum class PointSight : uint8_t {
  kNothingNew,  // It is hidden, out of view, or still there.
  kTooNear,     // In view but too near to measure, so it may be why pixels are blank.
  kBlank,       // Nothing came back, and no floor should have.
  kSeenPast,
};

// Points are in the body frame.
class DepthPicture {
 public:
  DepthPicture(const DepthCloud& cloud, const CameraProfile& camera, const Eigen::Isometry3f& body_from_optical,
               const ObstacleOptions& options);

  // The nearest point above the floor in each direction, smoothed, and without lone speckles.
  std::vector<Eigen::Vector3f> Things() const;
  PointSight SightOf(const Eigen::Vector3f& point) const;
  FloorSight FloorAt(const Eigen::Vector2f& point) const;

  // The depth within which a thing that is half as high again as `min_height_m` stands out from the floor's noise.
  // It always takes in the nearest floor.
  float sure_depth_m() const { return sure_depth_m_; }

 private:
  enum class Kind : uint8_t { kBlank, kFloor, kDrop, kThing };

  struct Pixel {
    Kind kind = Kind::kBlank;
    float depth_m = 0;
  };

  // The index of the pixel that holds a point of the optical frame, or -1. Each has all eight neighbours.
  int PixelOf(const Eigen::Vector3f& optical) const;
  void Sort(const DepthCloud& cloud);
  bool IsBlankAround(int pixel) const;
  float NoiseAt(float depth_m) const { return noise_m_ * depth_m * depth_m; }
  float FloorSlackAt(float depth_m) const { return std::max(min_height_m_, floor_slack_ * depth_m); }

  Eigen::Isometry3f body_from_optical_;
  Eigen::Isometry3f optical_from_body_;
  float range_min_m_;
  float range_max_m_;
  float noise_m_;
  float min_height_m_;
  float min_drop_m_;
  float floor_slack_;  // How far the floor may seem to be from zero, for each metre of depth.
  float sure_depth_m_ = 0;
  bool is_dense_ = false;
  Eigen::Array2f half_view_;  // Tangents.
  Eigen::Array2f focal_;
  int columns_ = 0;
  int rows_ = 0;
  int stride_ = 0;
  std::vector<Pixel> pixels_;             // With a blank border.
  std::vector<Eigen::Vector3f> nearest_;  // Of each pixel that shows a thing, in the optical frame.
};

}  // namespace covey
