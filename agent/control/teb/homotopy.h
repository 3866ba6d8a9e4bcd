// Telling apart the ways round obstacles, and finding new ones.
#pragma once

#include <span>
#include <vector>

#include "agent/control/teb/band.h"

namespace covey {

// How many times a way winds round each obstacle, and round each mover as both go along. One way can be bent into
// another without touching anything only if their signatures match.
using Signature = std::vector<double>;

bool AreSameWay(const Signature& a, const Signature& b);

class Homotopy {
 public:
  // `scene` must outlive it.
  explicit Homotopy(const BandScene& scene) : scene_(&scene), posts_(scene.fixed.Posts()) {}

  // Of the way from the robot, through these places, to the scene's goal. A path is taken at top speed.
  Signature Of(const Band& band) const;
  Signature Of(std::span<const Point2> path) const;

  // The cheapest path to the goal that is none of the `known` ways, or an empty one if all such are much longer than
  // the best.
  std::vector<Point2> FindOtherWay(std::span<const Signature> known) const;

 private:
  const BandScene* scene_;
  std::vector<Point2> posts_;
};

}  // namespace covey
