// A coarse copy of the terrain, for estimates that cover the whole map.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "server/traffic/terrain.h"

namespace covey {

// A square of a few of the terrain's cells.
enum class Dab : uint8_t {
  kUnknown,
  kWall,
  kVerge,  // Floor with too little room for a robot's centre.
  kRoad,
};

class Sketch {
 public:
  static constexpr int kCellsPerDab = 4;

  // `changed` is what the terrain's last update returned, and every update must be followed by this. A road has
  // `room_m` on either side.
  void Update(const Terrain& terrain, std::span<const Tile> changed, double room_m);

  // It reaches some way into the unknown round the terrain, and its outermost dabs are walls.
  const Grid<Dab>& dabs() const { return dabs_; }
  const GridLayout& layout() const { return dabs_.layout(); }

  // Dabs are named by their index. `point` must be on the sketch.
  int DabAt(const Point2& point) const { return static_cast<int>(layout().IndexOf(layout().CellAt(point))); }
  Point2 CentreOf(int dab) const { return layout().CentreOf(layout().CellOf(dab)); }
  // The nearest road within `reach` dabs of `point`.
  std::optional<int> RoadAt(const Point2& point, int reach = 2) const;

 private:
  void Draw(const Terrain& terrain, const Tile& tile);

  Grid<Dab> dabs_;
  double room_m_ = 0;
};

}  // namespace covey
