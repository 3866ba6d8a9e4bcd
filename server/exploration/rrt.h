// Frontier detection by rapidly-exploring random trees (Umari and Mukhopadhyay, 2017). A tree is just its nodes: growth
// never follows an edge back.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "server/exploration/frontier.h"
#include "server/mapping/anchor.h"

namespace covey {

struct RrtOptions {
  int global_samples = 100;
  double global_step_m = 4;
  int local_samples = 60;
  double local_step_m = 1;

  void Declare(const OptionTable& table);
};

using Tree = std::vector<AnchoredPoint>;

// Grows the trees of one map, at one moment.
class RrtDetector {
 public:
  // `effort` multiplies the number of samples. Everything passed must outlive the detector.
  RrtDetector(const MapSnapshot& map, const Terrain& terrain, const RrtOptions& options,
              const FrontierOptions& frontier_options, int effort, uint64_t seed);

  // Grows towards anywhere in the map. The places where `robots` are join the tree, since they were reached from it.
  void GrowGlobal(Tree& tree, std::span<const Point2> robots);
  // Grows around `robot`, and starts again from there after each find.
  void GrowLocal(Tree& tree, const Point2& robot);

  // Adds the new finds to `finds`, drops those that have been explored since, and returns where the rest are.
  std::vector<Point2> Merge(std::vector<AnchoredPoint>& finds) const;

 private:
  class Nodes;

  Point2 SampleIn(const Point2& low, const Point2& size);
  // Returns whether the step found a frontier.
  bool Extend(Nodes& nodes, const Point2& sample, double step_m);

  const MapSnapshot& map_;
  const Terrain& terrain_;
  const RrtOptions& options_;
  const FrontierOptions& frontier_options_;
  int effort_;
  std::mt19937_64 random_;
  std::vector<Point2> finds_;
};

}  // namespace covey
