#include "agent/car/hybrid_a_star.h"

#include <algorithm>
#include <utility>

namespace covey {
namespace {

constexpr double kStepLengths = 0.22;
constexpr double kBinsInAStep = 1.5;  // So that a step always leaves its bin.
constexpr int kHeadingBins = 48;
constexpr int kSamplesInAStep = 3;
constexpr double kGreed = 1.4;  // Paths may cost this many times the least, and are found far sooner.
// More, so that a hard arrival does not send the search back along the whole way.
constexpr double kGreedFromAfar = 0.9;

constexpr double kFullLockCost = 0.1;       // Extra metres for each metre.
constexpr double kSteeringCostSteps = 0.4;  // From straight ahead to full lock.
constexpr double kLooksAheadAfterLengths = 0.9;
constexpr double kGetsClearInLengths = 0.7;
constexpr double kUnseenMarginCells = 1.1;
constexpr double kLeastMarginCells = 0.6;
constexpr double kGridNoiseCells = 0.3;

constexpr double kCurvesWithinLengths = 8;
constexpr int kExpansionsForEachTry = 4;
constexpr size_t kCurvesInATry = 2;
constexpr int kExpansionsToDoBetter = 600;  // Than the first path that is found.

// Whether the inner side passes nearer to the centre of the turn than the line across the nose does.
bool IsTight(const Arc& arc, const CarShape& car) {
  return std::abs(arc.curvature) * (car.high.x() + std::max(car.high.y(), -car.low.y())) > 1;
}

}  // namespace

bool HasReversing(const CarPath& path) { return std::ranges::any_of(path, &Stretch::in_reverse); }

HybridAStar::HybridAStar(const CarMap& map, const CarStart& start, const CarTarget& target, double margin_m,
                         const CarOptions& options)
    : map_(&map),
      target_(target),
      options_(options),
      margin_m_(margin_m),
      start_gap_m_(std::max(
          kLeastMarginCells * map.car().cell_m(),
          map.GapAt(start.pose, Avoid::kObstaclesAndUnseenFloor, 2 * margin_m) - kGridNoiseCells * map.car().cell_m())),
      step_m_(kStepLengths * map.car().length_m()),
      cost_to_go_(map, target, options.reverse_cost) {
  const Twist2& velocity = start.velocity;
  const double looked_m = start.has_looked ? map.car().length_m() : 0;
  const Arc so_far = velocity.vx == 0 ? Arc{} : Arc{velocity.wz / velocity.vx, velocity.vx};
  nodes_.push_back({.pose = start.pose, .arc = so_far, .forwards_m = looked_m, .gently_m = looked_m});
  if (target.IsMetAt(start.pose, map.car())) end_ = 0;
  open_.push({});
}

HybridAStar::State HybridAStar::Search(int expansions) {
  for (const int last = expansions_ + expansions; expansions_ < last;) {
    if (open_.empty()) return end_ < 0 ? State::kNoPath : State::kFound;
    const auto [priority_m, index] = open_.top();
    if (end_ >= 0 && (nodes_[end_].cost_m <= priority_m || expansions_ > first_end_at_ + kExpansionsToDoBetter)) {
      return State::kFound;
    }
    open_.pop();
    if (std::exchange(least_cost_m_[BinOf(nodes_[index].pose, nodes_[index].arc)], -1) < 0) continue;
    if (expansions_++ % kExpansionsForEachTry == 0) TryCurvesFrom(index);
    Expand(index);
  }
  return State::kSearching;
}

CarPath HybridAStar::Path() const {
  std::vector<const Node*> chain;
  for (int index = end_; index > 0; index = nodes_[index].parent) chain.push_back(&nodes_[index]);
  std::ranges::reverse(chain);
  CarPath path;
  for (const Node* node : chain) {
    if (std::abs(node->arc.length_m) < 1e-4) continue;
    const Pose2& from = nodes_[node->parent].pose;
    const bool in_reverse = node->arc.length_m < 0;
    if (path.empty() || path.back().in_reverse != in_reverse) path.push_back({in_reverse, {from}});
    const int samples = SamplesOn(node->arc);
    for (int i = 1; i <= samples; ++i) path.back().poses.push_back(from * node->arc.PoseAt(1.0 * i / samples));
  }
  return path;
}

void HybridAStar::Expand(int index) {
  const Node from = nodes_[index];
  const double near_m = kCurvesWithinLengths * map_->car().length_m();
  for (const double length_m : {step_m_, -step_m_}) {
    for (const double lock : {0.0, 0.4, -0.4, 1.0, -1.0}) {
      const Arc arc{lock / map_->car().turn_radius_m, length_m};
      const uint64_t bin = BinOf(from.pose * arc.PoseAt(1), arc);
      const auto rival = least_cost_m_.find(bin);
      const double to_beat_m = rival == least_cost_m_.end() ? double{kUnreachable} : rival->second;
      if (from.cost_m + CostOf(from.arc, arc) >= to_beat_m) continue;
      std::optional<Node> node = Follow(from, arc);
      if (!node || node->cost_m >= to_beat_m) continue;
      const double to_go_m = cost_to_go_.From(node->pose);
      if (to_go_m == kUnreachable) continue;
      node->parent = index;
      least_cost_m_[bin] = node->cost_m;
      open_.push({node->cost_m + kGreed * to_go_m + kGreedFromAfar * std::max(0.0, to_go_m - near_m),
                  static_cast<int>(nodes_.size())});
      nodes_.push_back(*node);
      if (target_.IsMetAt(node->pose, map_->car())) OfferEnd(static_cast<int>(nodes_.size()) - 1);
    }
  }
}

// An end that is only near the target is charged for the rest of the way.
void HybridAStar::OfferEnd(int index) {
  Node& node = nodes_[index];
  node.cost_m += kGreed * (target_.position - node.pose * map_->car().centre).norm();
  if (target_.yaw) node.cost_m += step_m_ * std::abs(WrapAngle(node.pose.yaw() - *target_.yaw));
  if (end_ < 0) first_end_at_ = expansions_;
  if (end_ < 0 || node.cost_m < nodes_[end_].cost_m) end_ = index;
}

void HybridAStar::TryCurvesFrom(int index) {
  const Node from = nodes_[index];
  if ((target_.position - from.pose.position()).norm() > kCurvesWithinLengths * map_->car().length_m()) return;
  const std::vector<Curve> curves = CurvesTo(target_, from.pose, map_->car());
  std::vector<std::pair<double, size_t>> ranking;
  for (const Curve& curve : curves) {
    double cost_m = 0;
    for (size_t i = 0; i < curve.size(); ++i) cost_m += CostOf(i == 0 ? from.arc : curve[i - 1], curve[i]);
    ranking.emplace_back(cost_m, ranking.size());
  }
  std::ranges::sort(ranking);
  ranking.resize(std::min(ranking.size(), kCurvesInATry));

  for (const auto& [cost_m, which] : ranking) {
    const size_t first = nodes_.size();
    int last = index;
    for (const Arc& arc : curves[which]) {
      std::optional<Node> node = Follow(nodes_[last], arc);
      if (!node) break;
      node->parent = std::exchange(last, static_cast<int>(nodes_.size()));
      nodes_.push_back(*node);
    }
    if (last != index && nodes_.size() - first == curves[which].size()) {
      OfferEnd(last);
      return;
    }
    nodes_.resize(first);
  }
}

std::optional<HybridAStar::Node> HybridAStar::Follow(const Node& from, const Arc& arc) const {
  const CarShape& car = map_->car();
  if (arc.length_m < 0 && !car.can_reverse) return std::nullopt;
  const int samples = SamplesOn(arc);
  const double stride_m = std::abs(arc.length_m) / samples;
  const Pose2 stride = arc.PoseAt(1.0 / samples);
  Node node = from;
  node.arc = arc;
  node.cost_m += CostOf(from.arc, arc);
  for (int i = 0; i < samples; ++i) {
    node.pose = node.pose * stride;
    node.driven_m += stride_m;
    node.forwards_m = arc.length_m > 0 ? node.forwards_m + stride_m : 0;
    node.gently_m = arc.length_m > 0 ? node.gently_m + (IsTight(arc, car) ? 0 : stride_m) : 0;
    const bool is_near_start = node.driven_m < kGetsClearInLengths * car.length_m();
    const double margin_m = is_near_start ? std::min(margin_m_, start_gap_m_) : margin_m_;
    if (map_->GapAt(node.pose, Avoid::kObstacles, margin_m) < margin_m) return std::nullopt;
    if (!KeepsToSeenFloor(node, std::min(margin_m, kUnseenMarginCells * car.cell_m()))) return std::nullopt;
    node.cost_m += stride_m * map_->DiscomfortAt(node.pose);
  }
  return node;
}

bool HybridAStar::KeepsToSeenFloor(const Node& node, double margin_m) const {
  const CarShape& car = map_->car();
  const double looked_m = kLooksAheadAfterLengths * car.length_m();
  if (node.forwards_m < looked_m) return map_->GapAt(node.pose, Avoid::kObstaclesAndUnseenFloor, margin_m) >= margin_m;
  if (node.gently_m >= looked_m || !IsTight(node.arc, car)) return true;
  const Point2 inner_side(0, node.arc.curvature > 0 ? car.high.y() : car.low.y());
  return map_->DistanceAt(node.pose * inner_side, Avoid::kObstaclesAndUnseenFloor) >= 2 * margin_m;
}

double HybridAStar::CostOf(const Arc& before, const Arc& arc) const {
  const double radius_m = map_->car().turn_radius_m;
  const double for_each_metre =
      (arc.length_m < 0 ? options_.reverse_cost : 1) + kFullLockCost * std::abs(arc.curvature) * radius_m;
  // The wheels are turned while the car stands to change gear, and a turn that is hardly begun needs little steering.
  const double steering =
      std::min(std::abs(arc.curvature - before.curvature) * radius_m, std::abs(arc.length_m) / step_m_);
  const double change_m =
      before.length_m * arc.length_m < 0 ? options_.gear_change_m : kSteeringCostSteps * step_m_ * steering;
  return std::abs(arc.length_m) * for_each_metre + change_m;
}

int HybridAStar::SamplesOn(const Arc& arc) const {
  return std::max(1, static_cast<int>(std::ceil(std::abs(arc.length_m) / step_m_ * kSamplesInAStep - 1e-6)));
}

uint64_t HybridAStar::BinOf(const Pose2& pose, const Arc& arc) const {
  const GridLayout bins{.origin = map_->centre_costs().layout().origin, .resolution_m = step_m_ / kBinsInAStep};
  const Cell cell = bins.CellAt(pose.position());
  const uint64_t heading = FloorToInt((pose.yaw() + kPi) / (2 * kPi) * kHeadingBins + 0.5) % kHeadingBins;
  return uint64_t{static_cast<uint32_t>(cell.x)} << 32U | uint64_t{static_cast<uint32_t>(cell.y) << 8U} |
         heading << 1U | (arc.length_m < 0 ? 1U : 0U);
}

}  // namespace covey
