// Dense rectangular grids, aligned with the axes of the frame that they are in.
#pragma once

#include <cmath>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

struct Cell {
  int x = 0;
  int y = 0;

  auto operator<=>(const Cell&) const = default;
  Cell operator+(const Cell& other) const { return {x + other.x, y + other.y}; }
  Cell operator-(const Cell& other) const { return {x - other.x, y - other.y}; }
};

// std::floor without the library call. `value` must be within the range of an int.
inline int FloorToInt(double value) {
  const int truncated = static_cast<int>(value);
  return truncated - static_cast<int>(value < truncated);
}

// Where a grid's cells are. Cell (0, 0) has the least x and y, and its outer corner is `origin`.
struct GridLayout {
  Point2 origin = Point2::Zero();
  double resolution_m = 0.05;
  int width = 0;
  int height = 0;

  size_t size() const { return static_cast<size_t>(width) * height; }
  bool Contains(Cell cell) const { return cell.x >= 0 && cell.y >= 0 && cell.x < width && cell.y < height; }
  size_t IndexOf(Cell cell) const { return static_cast<size_t>(cell.y) * width + cell.x; }
  Cell CellOf(size_t index) const { return {static_cast<int>(index % width), static_cast<int>(index / width)}; }
  Point2 CentreOf(Cell cell) const { return origin + Point2(cell.x + 0.5, cell.y + 0.5) * resolution_m; }
  // The cell that holds `point`, which may lie off the grid.
  Cell CellAt(const Point2& point) const {
    return {FloorToInt((point.x() - origin.x()) / resolution_m), FloorToInt((point.y() - origin.y()) / resolution_m)};
  }
};

template <typename T>
class Grid {
 public:
  Grid() = default;
  explicit Grid(const GridLayout& layout, const T& fill = T{}) : layout_(layout), cells_(layout.size(), fill) {}

  const GridLayout& layout() const { return layout_; }
  int width() const { return layout_.width; }
  int height() const { return layout_.height; }

  // `cell` must be on the grid.
  T& operator[](Cell cell) { return cells_[layout_.IndexOf(cell)]; }
  const T& operator[](Cell cell) const { return cells_[layout_.IndexOf(cell)]; }
  T ValueOr(Cell cell, const T& outside) const { return layout_.Contains(cell) ? (*this)[cell] : outside; }

  // Row after row, from the least y.
  std::span<T> cells() { return cells_; }
  std::span<const T> cells() const { return cells_; }

 private:
  GridLayout layout_;
  std::vector<T> cells_;
};

enum class Occupancy : uint8_t { kUnknown, kFree, kOccupied };

using OccupancyGrid = Grid<Occupancy>;

}  // namespace covey
