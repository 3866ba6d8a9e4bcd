#include "agent/obstacles/cloud_filter.h"

#include <pcl/filters/crop_box.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl/point_types.h>

namespace covey {
namespace {

using PclCloud = pcl::PointCloud<pcl::PointXYZ>;

// A mask is drawn round the arm, but noise puts points just outside it.
constexpr double kMaskSlackM = 0.02;

enum class Keep : uint8_t { kInside, kOutside };

PclCloud::Ptr Crop(const PclCloud::Ptr& cloud, const BodyBox& box, Keep keep) {
  pcl::CropBox<pcl::PointXYZ> crop;
  crop.setMin(box.low.cast<float>().homogeneous());
  crop.setMax(box.high.cast<float>().homogeneous());
  crop.setNegative(keep == Keep::kOutside);
  crop.setInputCloud(cloud);
  auto cropped = std::make_shared<PclCloud>();
  crop.filter(*cropped);
  return cropped;
}

}  // namespace

std::vector<Eigen::Vector3f> FilterCloud(std::span<const Eigen::Vector3f> points_in_body, const Pose2& grid_from_body,
                                         const RobotProfile& profile, const ObstacleOptions& options) {
  auto cloud = std::make_shared<PclCloud>();
  cloud->reserve(points_in_body.size());
  for (const Eigen::Vector3f& point : points_in_body) cloud->emplace_back(point.x(), point.y(), point.z());
  const double range_m = options.range_m;
  cloud =
      Crop(cloud, {{-range_m, -range_m, 0}, {range_m, range_m, profile.height_m + options.headroom_m}}, Keep::kInside);
  for (const BodyBox& box : profile.mask) {
    cloud = Crop(cloud, {box.low.array() - kMaskSlackM, box.high.array() + kMaskSlackM}, Keep::kOutside);
  }

  auto in_grid = std::make_shared<PclCloud>();
  in_grid->reserve(cloud->size());
  const double body_radius_m = profile.footprint.OuterRadius();
  for (const pcl::PointXYZ& point : *cloud) {
    const Point2 in_body(point.x, point.y);
    if (in_body.squaredNorm() < body_radius_m * body_radius_m && profile.footprint.DistanceTo(in_body) < 0) continue;
    const Eigen::Vector2f place = (grid_from_body * in_body).cast<float>();
    in_grid->emplace_back(place.x(), place.y(), point.z);
  }
  if (in_grid->empty()) return {};

  pcl::VoxelGrid<pcl::PointXYZ> grid;
  grid.setLeafSize(options.voxel_m, options.voxel_m, options.voxel_m);
  grid.setDownsampleAllData(false);
  grid.setInputCloud(in_grid);
  PclCloud thinned;
  grid.filter(thinned);
  std::vector<Eigen::Vector3f> means;
  means.reserve(thinned.size());
  for (const pcl::PointXYZ& point : thinned) means.emplace_back(point.x, point.y, point.z);
  return means;
}

}  // namespace covey
