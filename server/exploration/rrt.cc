#include "server/exploration/rrt.h"

#include <cstdint>
#include <limits>
#include <unordered_set>

#include "shared/grid/ray.h"

namespace covey {
namespace {

constexpr double kNodeSpacingM = 0.4;  // Bounds a tree's size by the area of the floor.
constexpr double kLocalReachM = 10;
constexpr size_t kMaxLocalNodes = 200;  // A tree that has found nothing by then has been left behind by its robot.
constexpr double kDriftM = 0.12;        // How far a find may be from its frontier after the map has been drawn again.

}  // namespace

// A tree, with its nodes resolved into the map's frame.
class RrtDetector::Nodes {
 public:
  Nodes(Tree& tree, const MapSnapshot& map) : tree_(tree), map_(map) {
    for (const AnchoredPoint& node : tree) points_.push_back(map.frames.Resolve(node));
  }

  // The tree must not be empty.
  Point2 NearestTo(const Point2& point) const {
    const Point2* nearest = points_.data();
    double least = std::numeric_limits<double>::infinity();
    for (const Point2& node : points_) {
      if (const double squared = (node - point).squaredNorm(); squared < least) {
        least = squared;
        nearest = &node;
      }
    }
    return *nearest;
  }

  size_t size() const { return points_.size(); }
  void Add(const Point2& point) { points_.push_back(point); }

  // Puts the new nodes in the tree. Most of a local tree's are gone by then, and need no anchor.
  void Keep() {
    for (size_t i = tree_.size(); i < points_.size(); ++i) tree_.push_back(map_.frames.Anchor(map_.id, points_[i]));
  }

  void RestartAt(const Point2& root) {
    points_.clear();
    tree_.clear();
    Add(root);
  }

 private:
  Tree& tree_;
  const MapSnapshot& map_;
  std::vector<Point2> points_;
};

void RrtOptions::Declare(const OptionTable& table) {
  table.Add("global_samples", global_samples, 0, 10000, "Samples in each round for a map's global tree.");
  table.Add("global_step_m", global_step_m, 0.5, 50, "The longest edge of a global tree.");
  table.Add("local_samples", local_samples, 0, 10000, "Samples in each round for a robot's local tree.");
  table.Add("local_step_m", local_step_m, 0.5, 50, "The longest edge of a local tree.");
}

RrtDetector::RrtDetector(const MapSnapshot& map, const Terrain& terrain, const RrtOptions& options,
                         const FrontierOptions& frontier_options, int effort, uint64_t seed)
    : map_(map),
      terrain_(terrain),
      options_(options),
      frontier_options_(frontier_options),
      effort_(effort),
      random_(seed) {}

void RrtDetector::GrowGlobal(Tree& tree, std::span<const Point2> robots) {
  Nodes nodes(tree, map_);
  for (const Point2& robot : robots) {
    if (nodes.size() == 0 || (nodes.NearestTo(robot) - robot).norm() >= kNodeSpacingM) nodes.Add(robot);
  }
  if (nodes.size() == 0) return;
  // Samples fall off the grid too, or no edge would ever reach a frontier on its rim.
  const GridLayout& layout = terrain_.layout();
  const Point2 rim = Point2::Constant(options_.global_step_m / 2);
  const Point2 size = Point2(layout.width, layout.height) * layout.resolution_m + 2 * rim;
  for (int i = 0; i < effort_ * options_.global_samples; ++i) {
    Extend(nodes, SampleIn(layout.origin - rim, size), options_.global_step_m);
  }
  nodes.Keep();
}

void RrtDetector::GrowLocal(Tree& tree, const Point2& robot) {
  Nodes nodes(tree, map_);
  if (tree.empty()) nodes.Add(robot);
  const Point2 reach = Point2::Constant(kLocalReachM);
  for (int i = 0; i < effort_ * options_.local_samples; ++i) {
    const bool found = Extend(nodes, SampleIn(robot - reach, 2 * reach), options_.local_step_m);
    if (found || nodes.size() > kMaxLocalNodes) nodes.RestartAt(robot);
  }
  nodes.Keep();
}

std::vector<Point2> RrtDetector::Merge(std::vector<AnchoredPoint>& finds) const {
  std::vector<Point2> points;
  std::unordered_set<int64_t> squares(finds.size());
  const auto square_of = [](Cell cell) {
    return (int64_t{cell.y / kPointSpacingCells} << 32) + cell.x / kPointSpacingCells;
  };
  const auto keep = [&](const Point2& find) {
    const std::optional<Cell> cell = FrontierIn({find, kDriftM}, terrain_, frontier_options_);
    if (!cell || !squares.insert(square_of(*cell)).second) return false;
    points.push_back(terrain_.layout().CentreOf(*cell));
    return true;
  };
  std::erase_if(finds, [&](const AnchoredPoint& find) { return !keep(map_.frames.Resolve(find)); });
  for (const Point2& find : finds_) {
    if (keep(find)) finds.push_back(map_.frames.Anchor(map_.id, find));
  }
  return points;
}

Point2 RrtDetector::SampleIn(const Point2& low, const Point2& size) {
  std::uniform_real_distribution<double> share;
  const double across = share(random_);
  const double up = share(random_);
  return low + size.cwiseProduct(Point2(across, up));
}

bool RrtDetector::Extend(Nodes& nodes, const Point2& sample, double step_m) {
  const Point2 from = nodes.NearestTo(sample);
  const double length_m = std::min(step_m, (sample - from).norm());
  const Point2 to = from + (sample - from).normalized() * length_m;
  Cell last_free = terrain_.layout().CellAt(from);
  const bool is_free = WalkRay(terrain_.layout(), from, to, [&](Cell cell, double /*metres*/) {
    if (terrain_.BoundedRoomAt(cell) == 0) return false;
    last_free = cell;
    return true;
  });
  if (is_free) {
    if (length_m >= kNodeSpacingM) nodes.Add(to);
    return false;
  }
  if (!IsFrontier(last_free, terrain_, frontier_options_)) return false;
  finds_.push_back(terrain_.layout().CentreOf(last_free));
  return true;
}

}  // namespace covey
