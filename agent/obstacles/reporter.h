// Tells the server, once, of each thing that its lidar map lacks, and again when the thing has gone.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "agent/obstacles/ground.h"
#include "shared/messages/obstacles.h"

namespace covey {

class Reporter {
 public:
  // After each picture. What stands near `lidar_returns` is the map's business, and may be a person.
  void Update(const Ground& ground, const Point2& position, std::span<const Point2> lidar_returns);

  bool HasNews() const;
  // In the local frame. It is small, so some news may be left for the next.
  ObstacleReport Take(const Ground& ground, const Point2& position);

 private:
  // The number of pictures running that have shown bare floor at each cell that the server has been told of. Cells
  // count from the local frame's origin, and outlast the window.
  std::map<Cell, uint8_t> told_;
  std::vector<Cell> new_;
  std::vector<Cell> gone_;
};

}  // namespace covey
