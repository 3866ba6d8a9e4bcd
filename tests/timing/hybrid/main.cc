// Times Hybrid A* across a map, for `mainbot`, and prints JSON.
//
//   covey-time-hybrid MAP.yaml [PAIRS]
//
// Each pair of poses is drawn at random from those at which the car stands clear, at least half of the map's diagonal
// apart and on connected floor. Each time is CPU time, and includes all the preparation of the map.
#include <absl/strings/numbers.h>
#include <absl/strings/str_format.h>

#include <algorithm>
#include <ctime>
#include <iostream>
#include <random>

#include "agent/car/hybrid_a_star.h"
#include "shared/config/profile_file.h"
#include "shared/formats/map_server.h"

namespace covey {
namespace {

constexpr double kMarginM = 0.2;
constexpr double kStandsClearM = 0.4;
constexpr int kMostExpansions = 200'000;
constexpr int kMostDraws = 1'000'000;

double CpuMs() { return 1000.0 * static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

// A coarse cell is free only if all of the map's cells in it are.
OccupancyGrid Coarsen(const OccupancyGrid& map, double cell_m) {
  const double scale = map.layout().resolution_m / cell_m;
  const auto coarse = [&](int fine) { return static_cast<int>((fine + 0.5) * scale); };
  OccupancyGrid floor({map.layout().origin, cell_m, coarse(map.width()) + 1, coarse(map.height()) + 1},
                      Occupancy::kFree);
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      if (map[{x, y}] != Occupancy::kFree) floor[{coarse(x), coarse(y)}] = Occupancy::kOccupied;
    }
  }
  return floor;
}

std::vector<std::pair<Pose2, Pose2>> DrawPairs(const CarMap& map, size_t count) {
  const GridLayout& layout = map.centre_costs().layout();
  const Point2 size = Point2(layout.width, layout.height) * layout.resolution_m;
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> share;
  const auto draw = [&] {
    return Pose2{layout.origin.x() + share(random) * size.x(), layout.origin.y() + share(random) * size.y(),
                 share(random) * 2 * kPi};
  };
  const auto stands = [&](const Pose2& pose) { return map.GapAt(pose, Avoid::kObstacles, 1) >= kStandsClearM; };
  const auto cell_of = [&](const Pose2& pose) { return layout.CellAt(pose * map.car().centre); };
  std::vector<std::pair<Pose2, Pose2>> pairs;
  for (int draws = 0; pairs.size() < count && draws < kMostDraws; ++draws) {
    const Pose2 start = draw();
    const Pose2 goal = draw();
    if (Distance(start, goal) < size.norm() / 2 || !stands(start) || !stands(goal)) continue;
    if (!FindPath(map.centre_costs(), cell_of(start), cell_of(goal)).empty()) pairs.emplace_back(start, goal);
  }
  return pairs;
}

double Quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values.empty() ? 0 : values[static_cast<size_t>(share * static_cast<double>(values.size() - 1) + 0.49)];
}

void TimeSearches(const OccupancyGrid& saved, const CarShape& car, size_t count) {
  std::vector<double> times_ms;
  std::vector<double> lengths_m;
  for (const auto& [start, goal] : DrawPairs(CarMap(Coarsen(saved, car.cell_m()), car), count)) {
    const double began_ms = CpuMs();
    const CarMap map(Coarsen(saved, car.cell_m()), car);
    HybridAStar search(map, {start}, {.position = goal * car.centre, .yaw = goal.yaw()}, kMarginM, {});
    const bool found = search.Search(kMostExpansions) == HybridAStar::State::kFound;
    const CarPath path = found ? search.Path() : CarPath{};
    times_ms.push_back(CpuMs() - began_ms);
    if (found) lengths_m.push_back(0);
    for (const Stretch& stretch : path) {
      for (size_t i = 1; i < stretch.poses.size(); ++i)
        lengths_m.back() += Distance(stretch.poses[i - 1], stretch.poses[i]);
    }
  }
  std::cout << absl::StrFormat(
      R"({"pairs": %d, "failures": %d, "median_ms": %.1f, "p90_ms": %.1f, "max_ms": %.1f, "median_length_m": %.1f})"
      "\n",
      times_ms.size(), times_ms.size() - lengths_m.size(), Quantile(times_ms, 0.5), Quantile(times_ms, 0.9),
      Quantile(times_ms, 1), Quantile(lengths_m, 0.5));
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  size_t pairs = 100;
  if (argc < 2 || argc > 3 || (argc == 3 && !absl::SimpleAtoi(argv[2], &pairs))) {
    std::cerr << "usage: covey-time-hybrid MAP.yaml [PAIRS]\n";
    return 2;
  }
  const absl::StatusOr<covey::SavedMap> map = covey::ReadMap(argv[1]);
  const absl::StatusOr<covey::RobotProfile> profile = covey::LoadRobotProfile("mainbot");
  if (!map.ok() || !profile.ok()) {
    std::cerr << "covey-time-hybrid: " << (map.ok() ? profile.status() : map.status()).message() << "\n";
    return 2;
  }
  covey::TimeSearches(map->grid, covey::CarShape(*profile), pairs);
  return 0;
}
