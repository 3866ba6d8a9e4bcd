// What the robots' cameras have found in one map, drawn from their keyframes' reports and kept up with the submaps.
#pragma once

#include <array>
#include <map>
#include <span>
#include <vector>

#include "server/mapping/atlas.h"
#include "server/mapping/map_snapshot.h"
#include "server/mapping/renumbering.h"

namespace covey {

// A keyframe that has a report, and the robot that made it.
struct ObstacleSighting {
  SubmapId submap = 0;
  size_t view = 0;
  double robot_height_m = 0;  // What is higher than this it has not seen to be clear. Zero if unknown.
};

class ObstacleLayer {
 public:
  ObstacleLayer(MapId id, double resolution_m) : id_(id), lattice_{.resolution_m = resolution_m} {}

  // Call before the forgotten submaps' reports are taken out of `log`. What they drew stays until a submap moves.
  void Follow(const Renumbering& ids, std::span<const ObstacleSighting> log);

  // Draws the new reports of `log`, which otherwise only grows, or all of them if a submap has moved. Returns whether
  // `cells` may have changed.
  bool Update(const Atlas& atlas, std::span<const ObstacleSighting> log);
  std::vector<ObstacleCell> cells() const;

 private:
  static constexpr int kSide = 32;
  using Patch = std::array<uint8_t, size_t{kSide} * kSide>;  // Zero where there is nothing, and else a headroom.

  bool IsStale(const Atlas& atlas, std::span<const ObstacleSighting> log) const;
  void Clear(const Polygon& floor, double up_to_m);
  void Add(const Polygon& outline, double headroom_m);
  void Mark(Cell cell, uint8_t headroom);

  MapId id_;
  GridLayout lattice_;
  std::map<Cell, Patch> patches_;
  std::vector<std::optional<Pose2>> drawn_at_;  // For each entry of the log: the body's pose, if it is in this map.
};

}  // namespace covey
