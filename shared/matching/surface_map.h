// Many scans fused into one chain of points along each surface, indexed for matching.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "shared/grid/grid.h"
#include "shared/matching/surface_points.h"

namespace covey {

// Each new point is averaged into the nearest old one, if one is close. Unlike a grid's cells, these points follow a
// wall wherever it lies, so matching against them has no resolution to be limited by.
class SurfaceMap {
 public:
  static constexpr int kNone = -1;
  static constexpr float kReachM = 0.25F;  // How far `FindNearest` looks.

  // The points within reach of one bucket of the plane, laid out for vector loads.
  struct Block {
    static constexpr int kSize = 16;
    std::array<float, kSize> x{};
    std::array<float, kSize> y{};
    std::array<float, kSize> normal_x{};  // Zero in an empty slot, which therefore faces nothing.
    std::array<float, kSize> normal_y{};
    std::array<int32_t, kSize> point{};
    int32_t count = 0;
    int32_t next = kNone;
  };

  SurfaceMap() = default;
  // Indexes points that are fused already.
  explicit SurfaceMap(std::span<const SurfacePoint> points);

  void Insert(std::span<const SurfacePoint> points, const Pose2& map_from_points);

  // For each query, the index of the nearest point within reach that faces the same way, or `kNone`.
  std::vector<int32_t> FindNearest(std::span<const SurfacePoint> queries) const;

  const SurfacePoints& points() const { return points_; }

 private:
  // What has been averaged into one point.
  struct Support {
    int count = 0;
    int on_line = 0;
    Eigen::Vector2f line_normals = Eigen::Vector2f::Zero();
  };

  void Add(const SurfacePoint& point);
  void Merge(const SurfacePoint& point, int index);
  void Cover(std::span<const SurfacePoint> points);

  SurfacePoints points_;
  std::vector<Support> support_;
  Grid<int32_t> buckets_;  // The first block of each.
  std::vector<Block> blocks_;
};

}  // namespace covey
