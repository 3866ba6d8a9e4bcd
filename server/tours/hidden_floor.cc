#include "server/tours/hidden_floor.h"

#include <algorithm>
#include <cmath>

#include "server/tours/spread.h"

namespace covey {
namespace {

constexpr double kDeepestM = 6;
constexpr double kFadeM = 4;  // Unknown space counts e times less for each such depth.
constexpr double kJustBehindM = 0.9;
constexpr double kRoomyM = 1.2;
constexpr int kWidestRoomDabs = 10;
constexpr size_t kPointsMeasured = 6;
// likely = scale * room^2 * unknown^power, fitted to the floor that lay behind frontiers in simulated buildings.
constexpr double kLikelyScale = 0.7;
constexpr double kLikelyPower = 0.75;

// The most room that a point of the opening has, up to more than the terrain measures.
double RoomOf(const Opening& opening, const Grid<Dab>& dabs) {
  int most_squared = 0;
  for (size_t index = 0; index < opening.size(); index += 1 + opening.size() / kPointsMeasured) {
    const Cell centre = dabs.layout().CellAt(opening[index]);
    int least_squared = kWidestRoomDabs * kWidestRoomDabs;
    for (int y = -kWidestRoomDabs; y <= kWidestRoomDabs; ++y) {
      for (int x = -kWidestRoomDabs; x <= kWidestRoomDabs; ++x) {
        if (dabs[centre + Cell{x, y}] == Dab::kWall) least_squared = std::min(least_squared, x * x + y * y);
      }
    }
    most_squared = std::max(most_squared, least_squared);
  }
  return std::sqrt(most_squared) * dabs.layout().resolution_m;
}

bool IsBesideWall(int dab, const Grid<Dab>& dabs) {
  const std::span<const Dab> kinds = dabs.cells();
  return kinds[dab + 1] == Dab::kWall || kinds[dab - 1] == Dab::kWall || kinds[dab + dabs.width()] == Dab::kWall ||
         kinds[dab - dabs.width()] == Dab::kWall;
}

}  // namespace

std::vector<HiddenFloor> EstimateHiddenFloor(std::span<const Opening> openings, const Sketch& sketch) {
  const GridLayout& layout = sketch.layout();
  std::vector<Spread::Seed> seeds;
  for (size_t owner = 0; owner < openings.size(); ++owner) {
    for (const Point2& point : openings[owner]) seeds.push_back({sketch.DabAt(point), static_cast<int>(owner)});
  }
  std::vector<double> worth_m2;  // Of a dab, by its length from the opening.
  for (int length = 0; Spread::Metres(length - 1, layout) <= kDeepestM; ++length) {
    worth_m2.push_back(layout.resolution_m * layout.resolution_m * std::exp(-Spread::Metres(length, layout) / kFadeM));
  }

  std::vector<HiddenFloor> hidden(openings.size());
  std::vector<double> unknown_m2(openings.size());
  const auto count = [&](int dab, Spread::Share share) {
    if (IsBesideWall(dab, sketch.dabs())) return;
    unknown_m2[share.owner] += worth_m2[share.length];
    if (share.length > 0 && Spread::Metres(share.length, layout) < kJustBehindM) {
      hidden[share.owner].behind.push_back(sketch.CentreOf(dab));
    }
  };
  Spread::Run(sketch.dabs(), Dab::kUnknown, seeds, kDeepestM, count, [](int, int, int) {});

  for (size_t index = 0; index < openings.size(); ++index) {
    const double room_m = RoomOf(openings[index], sketch.dabs());
    hidden[index].likely_m2 = kLikelyScale * room_m * room_m * std::pow(unknown_m2[index], kLikelyPower);
    hidden[index].promise_m2 = unknown_m2[index] * std::min(1.0, room_m / kRoomyM);
  }
  return hidden;
}

}  // namespace covey
