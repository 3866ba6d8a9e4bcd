// A map for planning, drawn in the test that uses it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "server/traffic/roads.h"

namespace covey {

// A disc of radius 0.18 m that sees 8 m all round.
Capabilities SmallRobot();

// As `GridFromAscii`, with 5 cm cells. Letters are free floor, and name their places. The map has one submap, at the
// origin.
class Scene {
 public:
  explicit Scene(std::vector<std::string> rows, double metres_per_character = 0.5);

  // The middle of the character `letter`.
  Point2 operator[](char letter) const;
  // A small robot that stands there, and is named after it.
  Traveller RobotAt(char letter) const;

  const MapSnapshot& map() const { return map_; }
  const Terrain& terrain() const { return terrain_; }

 private:
  std::vector<std::string> rows_;
  double metres_per_character_;
  MapSnapshot map_;
  Terrain terrain_;
};

// `after` as the snapshot that follows `before`: only the tiles that differ have a new revision.
MapSnapshot NextSnapshot(const MapSnapshot& before, const MapSnapshot& after);

}  // namespace covey
