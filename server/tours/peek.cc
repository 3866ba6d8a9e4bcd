#include "server/tours/peek.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "server/tours/spread.h"

namespace covey {
namespace {

constexpr size_t kMostSamples = 8;  // Each has a bit of a byte.
constexpr double kShareInSight = 0.45;
constexpr int kSightRays = 200;
constexpr float kRayStepDabs = 0.7F;
constexpr int kMostUnknownSteps = 15;  // Any more, and something is probably in the way.
constexpr double kSureShareOfRange = 0.85;
constexpr double kLongestSightM = 10;
constexpr double kFarthestPeekM = 14;
constexpr double kOnwardSlackM = 10;
constexpr double kThereSlackM = 4;

// Many ways across a grid are equally long, and these choose among them.
constexpr double kWeightOfStraightness = 0.3;
constexpr double kPeekTurnMPerRad = 0.3;
constexpr double kTooNearM = 0.6;  // The robot has that view already.
constexpr double kCostOfTooNearM = 2;

// Calls `visit(dab)`, perhaps many times, for each road in sight of `place`.
template <typename Visitor>
void ForRoadsInSight(const Point2& place, double range_m, const Grid<Dab>& dabs, const Visitor& visit) {
  static const std::vector<Eigen::Vector2f> strides = [] {
    std::vector<Eigen::Vector2f> all(kSightRays);
    for (int ray = 0; ray < kSightRays; ++ray) {
      all[ray] = UnitVector(2 * kPi * ray / kSightRays).cast<float>() * kRayStepDabs;
    }
    return all;
  }();
  const GridLayout& layout = dabs.layout();
  const int steps = static_cast<int>(range_m / layout.resolution_m / kRayStepDabs);
  for (const Eigen::Vector2f& stride : strides) {
    Eigen::Vector2f at = ((place - layout.origin) / layout.resolution_m).cast<float>();
    for (int step = 0, unknown = 0; step < steps; ++step, at += stride) {
      const int dab = static_cast<int>(at.y()) * layout.width + static_cast<int>(at.x());
      const Dab kind = dabs.cells()[dab];
      unknown += static_cast<int>(kind == Dab::kUnknown);
      if (kind == Dab::kWall || unknown > kMostUnknownSteps) break;
      if (kind == Dab::kRoad) visit(dab);
    }
  }
}

// The roads from which much of what is behind a frontier should be in sight.
std::vector<int> ViewpointsOf(const Sight& sight, double range_m, const Grid<Dab>& dabs) {
  const size_t samples = std::min(kMostSamples, sight.behind.size());
  std::vector<uint8_t> sees(dabs.layout().size());
  std::vector<int> viewpoints;
  for (size_t sample = 0; sample < samples; ++sample) {
    ForRoadsInSight(sight.behind[(2 * sample + 1) * sight.behind.size() / (2 * samples)], range_m, dabs, [&](int dab) {
      if (sees[dab] == 0) viewpoints.push_back(dab);
      sees[dab] |= 1U << sample;
    });
  }
  std::erase_if(viewpoints,
                [&](int dab) { return std::popcount(sees[dab]) < kShareInSight * static_cast<double>(samples); });
  return viewpoints;
}

std::vector<Spread::Share> SpreadOverRoads(const Sketch& sketch, std::span<const Spread::Seed> seeds, double limit_m) {
  return Spread::Run(sketch.dabs(), Dab::kRoad, seeds, limit_m, [](int, Spread::Share) {}, [](int, int, int) {});
}

// The viewpoints that `onward` reaches, each with how much longer the rest of the way is from it than from the best.
std::vector<Spread::Seed> SeedsAt(std::span<const int> viewpoints, std::span<const Spread::Share> onward) {
  std::vector<Spread::Seed> seeds;
  for (const int dab : viewpoints) {
    if (onward[dab].owner != Spread::kNobody) seeds.push_back({.dab = dab, .owner = dab, .length = onward[dab].length});
  }
  std::ranges::stable_sort(seeds, {}, &Spread::Seed::length);
  const int least = seeds.empty() ? 0 : seeds.front().length;
  for (Spread::Seed& seed : seeds) seed.length -= least;
  return seeds;
}

double AwkwardnessOf(const Peek& peek, const Pose2& map_from_body) {
  const Point2 way = peek.from - map_from_body.position();
  return kWeightOfStraightness * (way.norm() + (peek.towards - peek.from).norm()) +
         kPeekTurnMPerRad * std::abs(WrapAngle(Bearing(way) - map_from_body.yaw())) +
         (way.norm() < kTooNearM ? kCostOfTooNearM : 0);
}

}  // namespace

// Dynamic programming, from the last sight back to the robot.
std::optional<Peek> PlanPeek(const Traveller& robot, std::span<const Sight> sights, const Sketch& sketch) {
  const std::optional<int> start = sketch.RoadAt(robot.position());
  if (sights.size() < 2 || !start) return std::nullopt;
  const double first_m = (sights.front().frontier - robot.position()).norm();
  if (first_m > kFarthestPeekM) return std::nullopt;
  const double range_m = std::min(kSureShareOfRange * robot.capabilities.lidar_range_m, kLongestSightM);

  const int end = sketch.DabAt(sights.back().frontier);
  std::vector<Spread::Seed> seeds = {{.dab = end, .owner = end}};
  std::vector<Spread::Share> onward;
  for (size_t index = sights.size() - 1; index-- > 0;) {
    const double apart_m = (sights[index].frontier - sights[index + 1].frontier).norm();
    onward = SpreadOverRoads(sketch, seeds, kOnwardSlackM + 2 * apart_m);
    seeds = SeedsAt(ViewpointsOf(sights[index], range_m, sketch.dabs()), onward);
    if (seeds.empty()) return PlanPeek(robot, sights.first(index + 1), sketch);
  }

  // If it should be in sight from where the robot stands, and is still unknown, the guess is wrong.
  const bool is_in_sight = std::ranges::count(seeds, *start, &Spread::Seed::dab) > 0;
  if (is_in_sight && robot.standing) return std::nullopt;

  const Spread::Seed own{.dab = *start};
  const std::vector<Spread::Share> there = SpreadOverRoads(sketch, {&own, 1}, kThereSlackM + 1.5 * first_m);
  std::optional<Peek> best;
  double least_m = HUGE_VAL;
  for (const Spread::Seed& seed : seeds) {
    if (there[seed.dab].owner == Spread::kNobody) continue;
    const Peek peek{sketch.CentreOf(seed.dab), sketch.CentreOf(onward[seed.dab].owner)};
    const double metres = Spread::Metres(there[seed.dab].length + seed.length, sketch.layout()) +
                          AwkwardnessOf(peek, robot.map_from_body);
    if (metres >= least_m) continue;
    least_m = metres;
    best = peek;
  }
  return best;
}

}  // namespace covey
