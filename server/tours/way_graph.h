// Driving distances between many places at once, to within a few per cent.
#pragma once

#include <span>
#include <vector>

#include "server/tours/sketch.h"

namespace covey {

// A sparse graph over the roads of a sketch. Its first nodes are the places given; the rest are spread evenly.
class WayGraph {
 public:
  WayGraph(const Sketch& sketch, std::span<const Point2> places);

  // The metres from one place to each of the others, infinite where there is no road. The search reaches at most
  // `most_nodes` nodes, and guesses at the places beyond. Setting off costs `turn_m` more for each radian away from
  // `yaw`.
  std::vector<float> MetresFrom(size_t place, size_t most_nodes, double yaw = 0, double turn_m = 0) const;

 private:
  struct Edge {
    int to = 0;
    float metres = 0;
  };

  void Join(int a, int b, float metres);
  void LabelIslands();

  size_t places_;
  std::vector<Point2> nodes_;
  std::vector<std::vector<Edge>> edges_;
  std::vector<int> island_;  // The same for nodes that roads join.
};

}  // namespace covey
