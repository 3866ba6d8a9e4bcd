#include "agent/obstacles/depth_picture.h"

#include <algorithm>
#include <cmath>

#include "agent/obstacles/floor_plane.h"

namespace covey {
namespace {

constexpr int kMostColumns = 160;       // A pixel is then as wide as a voxel at the limit of range.
constexpr float kTiltDoubt = 0.004;     // Radians, after levelling.
constexpr float kCoarsestFloorM = 0.2;  // Between rows of pixels. A hole could hide between coarser ones.
constexpr float kSureBeyondNearest = 1.5;

}  // namespace

bool IsUsable(const DepthCloud& cloud, const RobotProfile& profile) {
  return cloud.camera >= 0 && cloud.camera < std::ssize(profile.cameras) && cloud.points.size() <= kMostPointsInCloud &&
         std::ranges::any_of(cloud.points, IsMeasured);
}

const CameraMount& MountOf(const DepthCloud& cloud, const CameraProfile& camera) {
  return cloud.mount.position.z() > 0 ? cloud.mount : camera.mount;
}

DepthPicture::DepthPicture(const DepthCloud& cloud, const CameraProfile& camera,
                           const Eigen::Isometry3f& body_from_optical, const ObstacleOptions& options)
    : body_from_optical_(body_from_optical),
      optical_from_body_(body_from_optical.inverse()),
      range_min_m_(camera.range_min_m),
      range_max_m_(camera.range_max_m),
      noise_m_(options.depth_noise_m),
      min_height_m_(options.min_height_m),
      min_drop_m_(options.min_drop_m),
      floor_slack_(kTiltDoubt + 4 * noise_m_ * body_from_optical.translation().z()),
      is_dense_(cloud.columns > 1 && std::ssize(cloud.points) / cloud.columns > 1),
      half_view_(std::tan(camera.horizontal_fov / 2), std::tan(camera.vertical_fov / 2)) {
  const int columns = is_dense_ ? cloud.columns : camera.columns;
  const int rows = is_dense_ ? static_cast<int>(cloud.points.size()) / columns : camera.rows;
  const int shrink = (columns + kMostColumns - 1) / kMostColumns;
  columns_ = columns / shrink;
  rows_ = std::clamp(rows / shrink, 1, 2 * kMostColumns);
  stride_ = columns_ + 2;
  focal_ = Eigen::Array2f(columns_, rows_) / (2 * half_view_);
  const float height_m = std::max(0.0F, body_from_optical.translation().z());
  sure_depth_m_ = std::min(1.5F * min_height_m_ / floor_slack_, std::sqrt(kCoarsestFloorM * height_m * focal_.y()));
  // However poor the camera is said to be, the robot must drive on the best of what it shows.
  const float steepest = -body_from_optical.linear().row(2).dot(Eigen::Vector3f(0, half_view_.y(), 1));
  if (steepest > 0) sure_depth_m_ = std::max(sure_depth_m_, kSureBeyondNearest * height_m / steepest);
  Sort(cloud);
}

inline int DepthPicture::PixelOf(const Eigen::Vector3f& optical) const {
  const float scale = 1 / optical.z();
  const float column = (optical.x() * scale + half_view_.x()) * focal_.x();
  const float row = (optical.y() * scale + half_view_.y()) * focal_.y();
  if (!(optical.z() > 0 && column >= 0 && row >= 0 && column < columns_ && row < rows_)) return -1;
  return (static_cast<int>(row) + 1) * stride_ + static_cast<int>(column) + 1;
}

void DepthPicture::Sort(const DepthCloud& cloud) {
  struct Tally {
    int things = 0;
    int floors = 0;
    int drops = 0;
    float ground_sum_m = 0;
  };
  const size_t size = static_cast<size_t>(stride_) * (rows_ + 2);
  std::vector<Tally> tallies(size);
  pixels_.resize(size);
  nearest_.resize(size);
  const Eigen::Vector3f up = body_from_optical_.linear().row(2);
  const float camera_height_m = body_from_optical_.translation().z();
  for (const Eigen::Vector3f& point : cloud.points) {
    const int pixel = IsMeasured(point) ? PixelOf(point) : -1;
    if (pixel < 0) continue;
    Tally& tally = tallies[pixel];
    const float height_m = up.dot(point) + camera_height_m;
    const float slack_m = FloorSlackAt(point.z());
    if (height_m > slack_m) {
      if (tally.things++ == 0 || point.z() < nearest_[pixel].z()) nearest_[pixel] = point;
    } else {
      ++(height_m < -std::max(slack_m, min_drop_m_) ? tally.drops : tally.floors);
      tally.ground_sum_m += point.z();
    }
  }
  for (size_t pixel = 0; pixel < size; ++pixel) {
    constexpr int kOutvoted = 8;  // One point against so many is noise.
    const Tally& tally = tallies[pixel];
    const int grounds = tally.floors + tally.drops;
    if (tally.things * kOutvoted > grounds) {
      pixels_[pixel] = {Kind::kThing, nearest_[pixel].z()};
    } else if (grounds > 0) {
      pixels_[pixel] = {tally.drops >= tally.floors ? Kind::kDrop : Kind::kFloor, tally.ground_sum_m / grounds};
    }
  }
}

std::vector<Eigen::Vector3f> DepthPicture::Things() const {
  std::vector<Eigen::Vector3f> things;
  for (int pixel = 0; pixel < std::ssize(pixels_); ++pixel) {
    if (pixels_[pixel].kind != Kind::kThing) continue;
    const float depth_m = pixels_[pixel].depth_m;
    const float same_surface_m = 0.06F * depth_m + 4 * NoiseAt(depth_m);
    const auto is_alike = [&](const Pixel& other) {
      return other.kind == Kind::kThing && std::abs(other.depth_m - depth_m) < same_surface_m;
    };
    bool has_company = !is_dense_;
    float sum_m = depth_m;
    float count = 1;
    for (const int step : {1, stride_, stride_ - 1, stride_ + 1}) {
      const Pixel& before = pixels_[pixel - step];
      const Pixel& after = pixels_[pixel + step];
      has_company = has_company || is_alike(before) || is_alike(after);
      // In pairs, so that a slanting surface stays where it is.
      const float pair_m = before.depth_m + after.depth_m;
      if (!is_alike(before) || !is_alike(after) || std::abs(pair_m - 2 * depth_m) > 8 * NoiseAt(depth_m)) continue;
      sum_m += pair_m;
      count += 2;
    }
    if (has_company) things.push_back(Carry(body_from_optical_, nearest_[pixel] * (sum_m / (count * depth_m))));
  }
  return things;
}

bool DepthPicture::IsBlankAround(int pixel) const {
  for (const int row : {pixel - stride_, pixel, pixel + stride_}) {
    for (const int other : {row - 1, row, row + 1}) {
      if (pixels_[other].kind != Kind::kBlank) return false;
    }
  }
  return true;
}

PointSight DepthPicture::SightOf(const Eigen::Vector3f& point) const {
  constexpr float kNearlyTooNearM = 0.05;
  const Eigen::Vector3f optical = Carry(optical_from_body_, point);
  const int pixel = PixelOf(optical);
  const float depth_m = optical.z();
  if (pixel < 0 || depth_m > range_max_m_) return PointSight::kNothingNew;
  if (depth_m < range_min_m_ + kNearlyTooNearM) return PointSight::kTooNear;
  if (pixels_[pixel].kind == Kind::kBlank) {
    const float camera_height_m = body_from_optical_.translation().z();
    const bool meets_floor = depth_m * camera_height_m < 0.9F * range_max_m_ * (camera_height_m - point.z());
    return !meets_floor && IsBlankAround(pixel) ? PointSight::kBlank : PointSight::kNothingNew;
  }
  // From far enough, a low thing passes for floor.
  const float slack_m = FloorSlackAt(depth_m);
  if (slack_m > min_height_m_ && point.z() < slack_m) return PointSight::kNothingNew;
  const float beyond_m = depth_m + 0.01F + 2 * NoiseAt(depth_m);
  for (const int row : {pixel, pixel - stride_, pixel + stride_}) {
    for (const int other : {row, row - 1, row + 1}) {
      if (pixels_[other].kind == Kind::kThing && pixels_[other].depth_m < beyond_m) return PointSight::kNothingNew;
    }
  }
  return PointSight::kSeenPast;
}

FloorSight DepthPicture::FloorAt(const Eigen::Vector2f& point) const {
  constexpr float kTrustedView = 0.8;  // Real cameras are blank along their borders.
  const Eigen::Vector3f optical = Carry(optical_from_body_, {point.x(), point.y(), 0});
  const int pixel = PixelOf(optical);
  if (pixel < 0) return FloorSight::kHidden;
  const float depth_m = optical.z();
  const bool is_sure = depth_m < sure_depth_m_;
  const Pixel& shown = pixels_[pixel];
  if (shown.kind == Kind::kDrop && is_sure) return FloorSight::kMissing;

  // Rays that enter a hole just short of its far rim end too high to show it. Those that pass beneath the point do.
  const Eigen::Vector3f beneath = optical - 1.5F * min_drop_m_ * optical_from_body_.linear().col(2);
  const int lower = is_sure ? PixelOf(beneath) : -1;
  if (lower >= 0 && pixels_[lower].kind == Kind::kDrop && pixels_[lower].depth_m > beneath.z()) {
    return FloorSight::kMissing;
  }
  if (shown.kind == Kind::kBlank) {
    const bool is_central = (optical.head<2>().array().abs() < kTrustedView * depth_m * half_view_).all();
    const bool is_in_range = depth_m > 2 * range_min_m_ && depth_m < 0.8F * range_max_m_;
    return is_sure && is_central && is_in_range && IsBlankAround(pixel) ? FloorSight::kBlank : FloorSight::kHidden;
  }
  // The foot of a wall passes for floor, but is nearer than the floor behind it.
  const float half_row_m = depth_m * depth_m / (2 * focal_.y() * body_from_optical_.translation().z());
  if (shown.kind != Kind::kFloor || shown.depth_m < depth_m - 0.02F - half_row_m - 2 * NoiseAt(depth_m)) {
    return FloorSight::kHidden;
  }
  return is_sure ? FloorSight::kSeen : FloorSight::kGlimpsed;
}

}  // namespace covey
