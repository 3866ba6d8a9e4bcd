#include "agent/obstacles/floor_plane.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <vector>

namespace covey {
namespace {

using Eigen::Vector3f;

// In the optical frame.
struct Plane {
  Vector3f up = Vector3f::Zero();
  float camera_height_m = 0;

  float HeightOf(const Vector3f& point) const { return up.dot(point) + camera_height_m; }
  // Noise lies along the ray, so little of it is in the height of a floor that is seen at a slant.
  float SlackAt(const Vector3f& point, float noise_m) const {
    return 0.008F + 2 * noise_m * point.z() * camera_height_m;
  }
};

Plane PlaneThrough(const Vector3f& point, const Vector3f& normal) {
  const float offset_m = -normal.dot(point);
  return {offset_m < 0 ? Vector3f(-normal) : normal, std::abs(offset_m)};
}

// About `count` of the measurements, drawn evenly.
std::vector<Vector3f> Sample(std::span<const Vector3f> points, size_t count, std::minstd_rand& random) {
  const size_t stride = std::max<size_t>(1, points.size() / count);
  std::vector<Vector3f> sample;
  for (size_t first = 0; first + stride <= points.size(); first += stride) {
    const Vector3f& point = points[first + random() % stride];
    if (IsMeasured(point)) sample.push_back(point);
  }
  return sample;
}

struct FloorSearch {
  std::span<const Vector3f> points;
  float noise_m = 0;
  float cost_beneath = 0;  // Of a point under the plane, where one on it earns 1.
  float least_share = 0;   // Of `points`, that must be on it.
  std::function<bool(const Plane&)> is_plausible;

  float Score(const Plane& plane) const {
    float score = 0;
    for (const Vector3f& point : points) {
      const float height_m = plane.HeightOf(point);
      const float slack_m = plane.SlackAt(point, noise_m);
      if (std::abs(height_m) < slack_m) {
        ++score;
      } else if (std::abs(height_m) < 3 * slack_m) {
        score -= 0.5F;  // Which leaves nothing of a wall that only crosses the plane.
      } else if (height_m < 0) {
        score -= cost_beneath;
      }
    }
    return score;
  }

  // Least squares through the points on `plane`, unless they are few or lie along a line, as on a wall.
  std::optional<Plane> Refit(const Plane& plane) const {
    constexpr double kLeastSpreadM = 0.08;
    constexpr double kLeastPoints = 20;
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();
    double count = 0;
    for (const Vector3f& point : points) {
      if (std::abs(plane.HeightOf(point)) >= plane.SlackAt(point, noise_m)) continue;
      const Eigen::Vector3d exact = point.cast<double>();
      sum += exact;
      squares += exact * exact.transpose();
      ++count;
    }
    if (count < std::max(kLeastPoints, static_cast<double>(least_share) * points.size())) return std::nullopt;
    const Eigen::Vector3d mean = sum / count;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
    axes.computeDirect(squares / count - mean * mean.transpose());
    if (axes.eigenvalues()[1] < kLeastSpreadM * kLeastSpreadM) return std::nullopt;
    return PlaneThrough(mean.cast<float>(), axes.eigenvectors().col(0).cast<float>());
  }

  // RANSAC: the best of `guess` and planes through three of `seeds`, refitted.
  std::optional<Plane> Run(std::optional<Plane> guess, std::span<const Vector3f> seeds, int tries,
                           std::minstd_rand& random) const {
    constexpr int kRefits = 4;
    float best_score = guess ? Score(*guess) : 0;
    for (int attempt = 0; attempt < tries && !seeds.empty(); ++attempt) {
      // Points that are near in the list are near in the picture, and so likelier to be on one surface.
      const size_t first = random() % seeds.size();
      const size_t reach = attempt % 2 == 0 ? seeds.size() : seeds.size() / 8 + 1;
      const Vector3f along = seeds[(first + random() % reach) % seeds.size()] - seeds[first];
      const Vector3f normal = along.cross(seeds[(first + random() % reach) % seeds.size()] - seeds[first]);
      const Plane plane = PlaneThrough(seeds[first], normal.normalized());
      if (normal.isZero() || !is_plausible(plane)) continue;
      if (const float score = Score(plane); score > best_score) {
        best_score = score;
        guess = plane;
      }
    }
    for (int refit = 0; refit < kRefits && guess; ++refit) guess = Refit(*guess);
    return guess && is_plausible(*guess) ? guess : std::nullopt;
  }
};

CameraMount MountOver(const Plane& floor) {
  return {.position = {0, 0, floor.camera_height_m},
          .roll = std::atan2(-floor.up.x(), -floor.up.y()),
          .pitch = std::asin(std::clamp(-floor.up.z(), -1.0F, 1.0F))};
}

}  // namespace

std::optional<CameraMount> FindMount(std::span<const Vector3f> points, double depth_noise_m) {
  constexpr size_t kSamples = 4000;
  constexpr int kTries = 20000;
  // Pitched further than this, a floor could not be told from a wall in front of a level camera.
  const auto is_upright = [](const Plane& plane) {
    const CameraMount mount = MountOver(plane);
    return std::abs(mount.roll) < Radians(30) && mount.pitch > Radians(-25) && mount.pitch < Radians(65) &&
           plane.camera_height_m > 0.05;
  };
  std::minstd_rand random;
  const std::vector<Vector3f> sample = Sample(points, kSamples, random);
  const FloorSearch search{sample, static_cast<float>(depth_noise_m), 2, 0.02, is_upright};
  const std::optional<Plane> floor = search.Run(std::nullopt, sample, kTries, random);
  return floor ? std::optional(MountOver(*floor)) : std::nullopt;
}

Eigen::Isometry3f Leveller::Level(std::span<const Vector3f> points, const CameraMount& mount, double depth_noise_m) {
  constexpr size_t kSamples = 800;
  constexpr int kTries = 24;
  Eigen::Isometry3f body_from_optical = BodyFromOptical(mount);
  const Eigen::Matrix3f rotation = body_from_optical.linear();
  const Plane stated{rotation.row(2), body_from_optical.translation().z()};
  const auto is_near_stated = [&](const Plane& plane) {
    return plane.up.dot(stated.up) > std::cos(kMostTilt) &&
           std::abs(plane.camera_height_m - stated.camera_height_m) < kMostRiseM;
  };

  std::minstd_rand random;
  const std::vector<Vector3f> sample = Sample(points, kSamples, random);
  std::vector<Vector3f> seeds = sample;
  std::erase_if(seeds, [&](const Vector3f& point) {
    return std::abs(stated.HeightOf(point)) > kMostRiseM + kMostTilt * point.z();
  });
  const Plane last{(tilt_ * rotation).row(2), stated.camera_height_m + rise_m_};
  const FloorSearch search{sample, static_cast<float>(depth_noise_m), 0, 0.12, is_near_stated};
  if (const std::optional<Plane> floor = search.Run(last, seeds, kTries, random)) {
    const Vector3f up = rotation * floor->up;
    const Vector3f axis = up.cross(Vector3f::UnitZ());
    tilt_ = Eigen::Quaternionf(1 + up.z(), axis.x(), axis.y(), axis.z()).normalized().toRotationMatrix();
    rise_m_ = floor->camera_height_m - stated.camera_height_m;
  }
  body_from_optical.linear() = tilt_ * rotation;
  body_from_optical.translation().z() += rise_m_;
  return body_from_optical;
}

Eigen::Isometry3f BodyFromOptical(const CameraMount& mount) {
  Eigen::Isometry3f body_from_optical = Eigen::Isometry3f::Identity();
  body_from_optical.linear() = mount.BodyFromOptical().cast<float>();
  body_from_optical.translation() = mount.position.cast<float>();
  return body_from_optical;
}

}  // namespace covey
