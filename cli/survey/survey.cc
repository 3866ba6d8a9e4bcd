#include "cli/survey/survey.h"

#include <absl/strings/str_format.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <limits>
#include <map>

#include "agent/obstacles/floor_plane.h"
#include "agent/obstacles/islands.h"
#include "agent/obstacles/obstacle_map.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr int64_t kMostSurveyCells = 16'000'000;
constexpr int64_t kMostCellVisits = 1'000'000'000;

void Occupy(const Polygon& outline, OccupancyGrid& floor) {
  Eigen::AlignedBox2d bounds;
  for (const Point2& corner : outline) bounds.extend(corner);
  const GridLayout& layout = floor.layout();
  const Cell first = layout.CellAt(bounds.min());
  const Cell last = layout.CellAt(bounds.max());
  for (int y = first.y; y <= last.y; ++y) {
    for (int x = first.x; x <= last.x; ++x) {
      if (layout.Contains({x, y}) && Contains(outline, layout.CentreOf({x, y}))) floor[{x, y}] = Occupancy::kOccupied;
    }
  }
}

// What an octree holds over one cell.
struct Stack {
  float lowest_m = std::numeric_limits<float>::infinity();  // Of what is in the robot's way.
  bool has_floor = false;
  bool is_free_at_floor = false;
  bool is_free_beneath = false;

  bool is_hole() const { return is_free_at_floor && is_free_beneath && !has_floor; }
};

absl::StatusOr<Grid<Stack>> StackUp(const OctreeFile& octree, double floor_m, double top_m,
                                    const ObstacleOptions& options) {
  Eigen::AlignedBox2i bounds;
  int64_t visits = 0;
  for (const auto& [first, side, is_occupied] : octree.leaves) {
    bounds.extend(first.head<2>()).extend(Eigen::Vector2i(first.head<2>().array() + side));
    visits += int64_t{side} * side;
  }
  const double voxel_m = octree.voxel_m;
  const GridLayout layout{bounds.min().cast<double>() * voxel_m, voxel_m, bounds.sizes().x(), bounds.sizes().y()};
  if (layout.size() > kMostSurveyCells || visits > kMostCellVisits) {
    return absl::InvalidArgumentError(
        absl::StrFormat("is too large to draw, at %d by %d voxels; the limit is %d columns, and %d for all leaves "
                        "together; use larger voxels",
                        layout.width, layout.height, kMostSurveyCells, kMostCellVisits));
  }
  // A floor that is not quite level spills into the next layer.
  const double slack_m = std::max(options.min_height_m, voxel_m > ObstacleOptions().voxel_m ? voxel_m : 0);
  const double drop_m = std::max(options.min_drop_m, 2 * voxel_m);
  Grid<Stack> stacks(layout);
  for (const auto& [first, side, is_occupied] : octree.leaves) {
    const double low_m = first.z() * voxel_m - floor_m;
    const double high_m = low_m + side * voxel_m;
    const bool is_in_the_way = is_occupied && high_m > slack_m + 1e-6 && low_m < top_m;
    const bool is_at_floor = low_m < slack_m && high_m > -drop_m;
    const Eigen::Vector2i corner = first.head<2>() - bounds.min();
    for (int y = corner.y(); y < corner.y() + side; ++y) {
      for (int x = corner.x(); x < corner.x() + side; ++x) {
        Stack& stack = stacks[{x, y}];
        if (is_in_the_way) stack.lowest_m = std::min(stack.lowest_m, static_cast<float>(std::max(0.0, low_m)));
        if (is_at_floor) (is_occupied ? stack.has_floor : stack.is_free_at_floor) = true;
        stack.is_free_beneath = stack.is_free_beneath || (!is_occupied && low_m < -drop_m - voxel_m);
      }
    }
  }
  return stacks;
}

}  // namespace

CameraProfile CameraOf(const DepthCloud& cloud) {
  constexpr float kWidestTangent = 3;
  constexpr float kPastLastPixel = 1.01;
  Eigen::Array2f half_view = Eigen::Array2f::Constant(0.05);
  for (const Eigen::Vector3f& point : cloud.points) {
    if (IsMeasured(point)) half_view = half_view.max(point.head<2>().array().abs() / point.z());
  }
  half_view = half_view.min(kWidestTangent) * kPastLastPixel;
  CameraProfile camera{.horizontal_fov = 2 * std::atan(half_view.x()), .vertical_fov = 2 * std::atan(half_view.y())};
  if (cloud.columns > 0) {
    camera.columns = cloud.columns;
    camera.rows = static_cast<int>(cloud.points.size()) / cloud.columns;
  }
  return camera;
}

FloorSurvey SurveyCloud(const DepthCloud& cloud, const RobotProfile& robot, const ObstacleOptions& options) {
  ObstacleMap map(options, robot);
  map.Update({.clouds = {cloud}}, Pose2(), {});
  const int half = static_cast<int>(options.range_m / options.voxel_m) + 2;
  FloorSurvey survey{{map.obstacles().begin(), map.obstacles().end()},
                     OccupancyGrid({Point2::Constant(-half * options.voxel_m), options.voxel_m, 2 * half, 2 * half})};
  for (size_t index = 0; index < survey.floor.cells().size(); ++index) {
    const Point2 centre = survey.floor.layout().CentreOf(survey.floor.layout().CellOf(index));
    if (map.HasSeenFloor(centre)) survey.floor.cells()[index] = Occupancy::kFree;
  }
  for (const Obstacle& obstacle : survey.obstacles) Occupy(obstacle.outline, survey.floor);
  return survey;
}

std::optional<double> FindFloorLevel(const OctreeFile& octree) {
  std::map<int, int64_t> layers;
  for (const auto& [first, side, is_occupied] : octree.leaves) {
    if (is_occupied) layers[first.z() + side] += int64_t{side} * side;
  }
  int64_t fullest = 0;
  for (const auto& [top, voxels] : layers) fullest = std::max(fullest, voxels);
  auto floor = std::ranges::find_if(layers, [&](const auto& layer) { return 3 * layer.second >= fullest; });
  if (floor == layers.end()) return std::nullopt;
  const auto above = std::next(floor);
  if (above != layers.end() && above->first == floor->first + 1 && above->second > floor->second) floor = above;
  return floor->first * octree.voxel_m;
}

absl::StatusOr<FloorSurvey> SurveyOctree(const OctreeFile& octree, double floor_m, double robot_height_m,
                                         const ObstacleOptions& options) {
  if (octree.leaves.empty()) return FloorSurvey{};
  COVEY_ASSIGN_OR_RETURN(const Grid<Stack> stacks,
                         StackUp(octree, floor_m, robot_height_m + options.headroom_m, options));
  Grid<uint8_t> marks(stacks.layout());
  FloorSurvey survey{.floor = OccupancyGrid(stacks.layout())};
  for (size_t index = 0; index < marks.cells().size(); ++index) {
    const Stack& stack = stacks.cells()[index];
    marks.cells()[index] = stack.is_hole() || std::isfinite(stack.lowest_m) ? 1 : 0;
    if (stack.has_floor || stack.is_free_at_floor) survey.floor.cells()[index] = Occupancy::kFree;
  }
  for (Island& island : FindIslands(marks)) {
    float headroom_m = std::numeric_limits<float>::infinity();
    for (const Cell cell : island.cells) {
      headroom_m = std::min(headroom_m, stacks[cell].is_hole() ? 0 : stacks[cell].lowest_m);
      survey.floor[cell] = Occupancy::kOccupied;
    }
    survey.obstacles.push_back({std::move(island.outline), headroom_m});
  }
  return survey;
}

}  // namespace covey
