#include "sim/depth_camera.h"

#include <absl/random/gaussian_distribution.h>

#include <algorithm>
#include <limits>
#include <map>

namespace covey {
namespace {

constexpr double kFansPerPixel = 3;  // So a ray is within a sixth of a pixel of the pixel's centre.
constexpr float kMissesAll = std::numeric_limits<float>::infinity();

// Where a line across the floor runs through a prism.
struct Crossing {
  float enter_m = 0;
  float exit_m = 0;
  float z_min_m = 0;
  float z_max_m = 0;
};

// All that lies along one line across the floor, nearest first.
struct Section {
  void Cut(const Point2& origin, const Point2& direction, std::span<const Prism> prisms) {
    solids.clear();
    holes.clear();
    for (const auto& [outline, z_min_m, z_max_m] : prisms) {
      const Point2 offset = outline->centre() - origin;
      if (std::abs(Cross(direction, offset)) > outline->radius_m()) continue;
      const double first_m = outline->RangeAlong(origin, direction);
      if (std::isinf(first_m)) continue;
      const double beyond_m = direction.dot(offset) + outline->radius_m() + 1;
      const double last_m = beyond_m - outline->RangeAlong(origin + beyond_m * direction, -direction);
      const bool starts_inside = offset.norm() < outline->radius_m() && outline->DistanceTo(origin) < 0;
      (z_max_m <= 0 ? holes : solids).push_back(Crossing(starts_inside ? 0 : first_m, last_m, z_min_m, z_max_m));
    }
    std::ranges::sort(solids, {}, &Crossing::enter_m);
    std::ranges::sort(holes, {}, &Crossing::enter_m);
  }

  // How far across the floor a ray goes that starts `height_m` above it.
  float Reach(float height_m, float slope) const {
    constexpr float kSeamM = 0.001;
    float reach_m = slope < 0 ? -height_m / slope : kMissesAll;
    for (const Crossing& hole : holes) {
      if (hole.enter_m - kSeamM <= reach_m && reach_m < hole.exit_m) reach_m = hole.exit_m;
    }
    reach_m = std::min(reach_m, wall_m);
    for (const Crossing& solid : solids) {
      if (solid.enter_m >= reach_m) break;
      const float z_m = height_m + slope * solid.enter_m;
      const float rise_m = std::clamp(z_m, solid.z_min_m, solid.z_max_m) - z_m;
      const float meets_m = solid.enter_m + (rise_m == 0 ? 0 : rise_m / slope);
      if (meets_m >= solid.enter_m && meets_m <= solid.exit_m) reach_m = std::min(reach_m, meets_m);
    }
    return reach_m;
  }

  float wall_m = kMissesAll;
  std::vector<Crossing> solids;
  std::vector<Crossing> holes;
};

}  // namespace

DepthCamera::DepthCamera(int index, const CameraProfile& profile, const CameraNoiseOptions& noise,
                         std::mt19937_64& random)
    : index_(index), profile_(profile), noise_(noise) {
  std::uniform_real_distribution<double> error(-noise.mount_error_rad, noise.mount_error_rad);
  CameraMount mount = profile.mount;
  mount.roll += error(random);
  mount.pitch += error(random);
  const Eigen::Matrix3d body_from_optical = mount.BodyFromOptical();
  const double pixel_x = 2 * std::tan(profile.horizontal_fov / 2) / profile.columns;
  const double pixel_y = 2 * std::tan(profile.vertical_fov / 2) / profile.rows;
  const double fan_angle = profile.horizontal_fov / profile.columns / kFansPerPixel;

  std::map<int64_t, Fan> fans;
  size_t pixel = 0;
  for (int row = 0; row < profile.rows; ++row) {
    for (int column = 0; column < profile.columns; ++column, ++pixel) {
      const Eigen::Vector3d ray = body_from_optical * Eigen::Vector3d((column - (profile.columns - 1) / 2.0) * pixel_x,
                                                                      (row - (profile.rows - 1) / 2.0) * pixel_y, 1);
      const double across = std::max(1e-6, ray.head<2>().norm());
      const int64_t number = std::lround(Bearing(ray.head<2>()) / fan_angle);
      Fan& fan = fans[number];
      fan.direction = UnitVector(static_cast<double>(number) * fan_angle);
      const Eigen::Vector3d along(fan.direction.x(), fan.direction.y(), ray.z() / across);
      fan.rays.push_back({pixel, static_cast<float>(along.z()), (body_from_optical.transpose() * along).cast<float>()});
      reach_m_ = std::max(reach_m_, across * profile.range_max_m);
    }
  }
  for (auto& [number, fan] : fans) fans_.push_back(std::move(fan));
}

bool DepthCamera::IsDue(double time_s, double step_s) const {
  constexpr double kRoundingS = 1e-6;
  return std::floor((time_s + kRoundingS) * profile_.rate_hz) >
         std::floor((time_s + kRoundingS - step_s) * profile_.rate_hz);
}

DepthCloud DepthCamera::Capture(const Pose2& world_from_body, const Walls& walls, std::span<const Prism> prisms,
                                std::mt19937_64& random) const {
  const Point2 origin = world_from_body * Point2(profile_.mount.position.head<2>());
  std::vector<Prism> near;
  std::ranges::copy_if(prisms, std::back_inserter(near), [&](const Prism& prism) {
    return (prism.outline->centre() - origin).norm() < reach_m_ + prism.outline->radius_m();
  });

  DepthCloud cloud{.camera = index_, .mount = profile_.mount, .columns = profile_.columns};
  cloud.points.assign(static_cast<size_t>(profile_.columns) * profile_.rows,
                      Eigen::Vector3f::Constant(std::numeric_limits<float>::quiet_NaN()));
  absl::gaussian_distribution<double> normal;
  std::geometric_distribution<int64_t> pixels_to_dropout(std::clamp(noise_.dropout_rate, 1e-12, 1 - 1e-12));
  int64_t until_dropout = pixels_to_dropout(random);
  Section section;
  for (const Fan& fan : fans_) {
    const Point2 direction = world_from_body.Rotate(fan.direction);
    section.wall_m = static_cast<float>(walls.RangeAlong(origin, direction, reach_m_));
    section.Cut(origin, direction, near);
    for (const Ray& ray : fan.rays) {
      if (until_dropout-- == 0) {
        until_dropout = pixels_to_dropout(random);
        continue;
      }
      const double true_m = section.Reach(static_cast<float>(profile_.mount.position.z()), ray.slope) * ray.optical.z();
      if (true_m < profile_.range_min_m || true_m > profile_.range_max_m) continue;
      const double depth_m = true_m + noise_.depth_noise_m * true_m * true_m * normal(random);
      cloud.points[ray.pixel] = ray.optical * static_cast<float>(depth_m / ray.optical.z());
    }
  }
  return cloud;
}

}  // namespace covey
