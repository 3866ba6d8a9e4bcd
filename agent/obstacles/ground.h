// What is known of each cell of floor in a window that rolls with the robot, in its local frame.
#pragma once

#include <cstdint>
#include <vector>

#include "agent/obstacles/depth_picture.h"
#include "agent/obstacles/voxel_tree.h"
#include "shared/grid/grid.h"
#include "shared/messages/obstacles.h"

namespace covey {

struct FloorCell {
  static constexpr uint8_t kHoleEvidence = 3;

  bool is_glimpsed = false;
  bool is_checked = false;  // Seen from near enough to drive on, or stood on.
  bool is_doubted = false;  // Something that was seen there has been forgotten.
  uint8_t hole_evidence = 0;
  FloorSight sight = FloorSight::kHidden;  // In the newest picture.

  bool is_hole() const { return hole_evidence >= kHoleEvidence; }
};

// The voxels over one cell.
struct Column {
  Eigen::Vector2f offset_sum = Eigen::Vector2f::Zero();  // Of their points, from the window's origin.
  float lowest_m = 0;
  float highest_m = 0;
  uint16_t voxels = 0;
  bool is_confirmed = false;  // One of them is firm, and the newest picture hit it from near by.
};

class Ground {
 public:
  Ground(double cell_m, double reach_m);

  // Keeps `position` near the middle. What leaves the window is forgotten.
  void Follow(const Point2& position);
  void Look(const DepthPicture& picture, const Pose2& local_from_body, double range_m);
  void StandOn(const Footprint& footprint, const Pose2& local_from_body);

  // The projection of the octree: start it afresh, add each voxel, and then finish it.
  void StartProjection();
  void Project(const Voxel& voxel, bool is_confirmed);
  void FinishProjection();

  // Forgets that the floor was seen under each column beyond `radius_m`, but for those that a lidar at `lidar_height_m`
  // will go on seeing.
  void ForgetBeyond(const Point2& centre, double radius_m, double lidar_height_m);

  std::vector<Obstacle> Outlines() const;
  // Points round the marked cells: on an upright surface where it was measured, and otherwise on the cells' edges.
  std::vector<Point2> EdgePoints() const;

  const GridLayout& layout() const { return floor_.layout(); }
  Cell corner() const { return corner_; }  // Of the window, in cells from the local frame's origin.
  const Grid<FloorCell>& floor() const { return floor_; }
  const Grid<Column>& columns() const { return columns_; }
  const Grid<uint8_t>& marks() const { return marks_; }  // Under a voxel, or at or beside a hole.
  float HeadroomAt(Cell cell) const;

 private:
  bool IsByUpright(Cell cell) const;

  Cell corner_;
  Grid<FloorCell> floor_;
  Grid<Column> columns_;
  Grid<uint8_t> marks_;
};

// Calls `visit(cell)` for each cell of `layout` whose centre is within `radius_m` of `centre`.
template <typename Visitor>
void ForCellsWithin(const GridLayout& layout, const Point2& centre, double radius_m, const Visitor& visit) {
  const Cell first = layout.CellAt(centre.array() - radius_m);
  const Cell last = layout.CellAt(centre.array() + radius_m);
  for (int y = std::max(0, first.y); y <= std::min(layout.height - 1, last.y); ++y) {
    for (int x = std::max(0, first.x); x <= std::min(layout.width - 1, last.x); ++x) {
      if ((layout.CentreOf({x, y}) - centre).squaredNorm() <= radius_m * radius_m) visit(Cell{x, y});
    }
  }
}

}  // namespace covey
