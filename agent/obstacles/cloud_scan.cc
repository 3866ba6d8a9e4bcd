#include "agent/obstacles/cloud_scan.h"

#include <algorithm>
#include <limits>

#include "agent/obstacles/depth_picture.h"
#include "shared/grid/grid.h"

namespace covey {
namespace {

constexpr float kHalfSliceM = 0.08;
constexpr int kMostBeams = 240;

// A camera that looks down so far that it cannot see its own height slices what it sees at half its range.
float SliceHeight(const CameraProfile& camera, const CameraMount& mount) {
  const double top = std::min(0.0, camera.vertical_fov / 2 - mount.pitch);
  return std::max(2.0 * kHalfSliceM, mount.position.z() + camera.range_max_m / 2 * std::tan(std::max(top, -1.5)));
}

// The mean of the ranges that are of the nearest surface.
float NearestSurface(const std::vector<float>& ranges_m, float noise_m) {
  const float nearest_m = std::ranges::min(ranges_m);
  float sum_m = 0;
  float count = 0;
  for (const float range_m : ranges_m) {
    if (range_m > nearest_m * (1.03F + 5 * noise_m * nearest_m)) continue;
    sum_m += range_m;
    ++count;
  }
  return sum_m / count;
}

}  // namespace

CloudScanner::CloudScanner(const ObstacleOptions& options, const RobotProfile& profile)
    : options_(options), profile_(profile), levellers_(profile.cameras.size()) {}

std::vector<Scan> CloudScanner::Cut(const SensorFrame& frame) {
  std::vector<Scan> scans;
  for (const DepthCloud& cloud : frame.clouds) {
    if (IsUsable(cloud, profile_)) scans.push_back(Cut(cloud));
  }
  return scans;
}

Scan CloudScanner::Cut(const DepthCloud& cloud) {
  const CameraProfile& camera = profile_.cameras[cloud.camera];
  const CameraMount& mount = MountOf(cloud, camera);
  const Eigen::Isometry3f body_from_optical =
      options_.level_floor ? levellers_[cloud.camera].Level(cloud.points, mount, options_.depth_noise_m)
                           : BodyFromOptical(mount);
  const float slice_m = SliceHeight(camera, mount);
  // A beam is as wide as the widest pixel, so that none is empty.
  const double half_view = std::tan(camera.horizontal_fov / 2) * std::cos(std::min(std::abs(mount.pitch), 1.0));
  const double fov = 2 * std::atan(half_view);
  const int columns = cloud.columns > 1 ? cloud.columns : camera.columns;
  const int beams = std::clamp(static_cast<int>(columns * fov / (2 * half_view) * 0.95), 2, kMostBeams);
  Scan scan{.body_from_sensor = Pose2(mount.position.head<2>(), mount.yaw),
            .angle_min = (fov / beams - fov) / 2,
            .angle_increment = fov / beams,
            .range_min_m = camera.range_min_m / 2,
            .range_max_m = std::min(options_.range_m, 0.9 * camera.range_max_m),
            .ranges_m = std::vector<float>(beams, std::numeric_limits<float>::quiet_NaN())};

  const Pose2 sensor_from_body = scan.body_from_sensor.Inverse();
  const size_t stride = cloud.points.size() / 100'000 + 1;
  std::vector<std::vector<float>> ranges_m(beams);
  std::vector<bool> is_masked(beams);
  for (size_t index = 0; index < cloud.points.size(); index += stride) {
    if (!IsMeasured(cloud.points[index])) continue;
    const Eigen::Vector3d point = Carry(body_from_optical, cloud.points[index]).cast<double>();
    const Point2 offset = sensor_from_body * Point2(point.head<2>());
    const int beam = FloorToInt((Bearing(offset) + fov / 2) / scan.angle_increment);
    if (beam < 0 || beam >= beams) continue;
    // A beam along which something was measured, but nothing in the slice, is clear.
    scan.ranges_m[beam] = std::numeric_limits<float>::infinity();
    if (std::abs(point.z() - slice_m) > kHalfSliceM) continue;
    ranges_m[beam].push_back(static_cast<float>(offset.norm()));
    is_masked[beam] = is_masked[beam] || std::ranges::any_of(profile_.mask, [&](const BodyBox& box) {
                        return Eigen::AlignedBox3d(box.low, box.high).exteriorDistance(point) < kHalfSliceM;
                      });
  }
  for (int beam = 0; beam < beams; ++beam) {
    if (ranges_m[beam].empty()) continue;
    scan.ranges_m[beam] = is_masked[beam] ? std::numeric_limits<float>::quiet_NaN()
                                          : NearestSurface(ranges_m[beam], static_cast<float>(options_.depth_noise_m));
  }
  return scan;
}

}  // namespace covey
