#include <algorithm>

#include "server/exploration/allocator.h"
#include "shared/grid/ray.h"

namespace covey {
namespace {

struct Bid {
  size_t bidder = 0;
  View view;
  double utility = 0;
  double cost = 0;
};

// The nearer a frontier is to a claimed one, the likelier that the robot going there will see it too.
void Discount(std::vector<Bid>& bids, const Claim& claim, const Terrain& terrain) {
  const auto is_clear = [&](Cell cell, double /*metres*/) { return terrain.At(cell) != Occupancy::kOccupied; };
  for (Bid& bid : bids) {
    const double apart_m = (bid.view.target - claim.target).norm();
    if (apart_m < claim.lidar_range_m && WalkRay(terrain.layout(), claim.target, bid.view.target, is_clear)) {
      bid.utility *= apart_m / claim.lidar_range_m;
    }
  }
}

class ClassicAllocator : public Allocator {
 public:
  explicit ClassicAllocator(const ClassicOptions& options) : options_(options) {}

  std::vector<std::optional<View>> Allocate(std::span<const Bidder> bidders, std::span<const Claim> claims,
                                            const Terrain& terrain) const override {
    std::vector<Bid> bids;
    for (size_t i = 0; i < bidders.size(); ++i) {
      for (const View& view : bidders[i].views) {
        const double distance_m = (view.target - bidders[i].robot.position()).norm();
        bids.push_back({i, view, UtilityOf(view.target, distance_m, terrain), distance_m});
      }
    }
    for (const Claim& claim : claims) Discount(bids, claim, terrain);

    std::vector<std::optional<View>> choices(bidders.size());
    while (!bids.empty()) {
      const Bid best = std::ranges::max(bids, {}, [](const Bid& bid) { return bid.utility - bid.cost; });
      choices[best.bidder] = best.view;
      std::erase_if(bids, [&](const Bid& bid) { return bid.bidder == best.bidder; });
      Discount(bids, {best.view.target, bidders[best.bidder].robot.capabilities.lidar_range_m}, terrain);
    }
    return choices;
  }

 private:
  double UtilityOf(const Point2& target, double distance_m, const Terrain& terrain) const {
    const double gain = distance_m <= options_.hysteresis_radius_m ? options_.hysteresis_gain : 1;
    return gain * options_.information_weight *
           terrain.AreaOf(Occupancy::kUnknown, {target, options_.information_radius_m});
  }

  ClassicOptions options_;
};

}  // namespace

void ClassicOptions::Declare(const OptionTable& table) {
  table.Add("information_radius_m", information_radius_m, 0.1, 10, "Unknown area this near a frontier is its utility.");
  table.Add("information_weight", information_weight, 0, 100,
            "The metres of travel that a square metre of it is worth.");
  table.Add("hysteresis_radius_m", hysteresis_radius_m, 0, 100, "Frontiers this near the robot are favoured.");
  table.Add("hysteresis_gain", hysteresis_gain, 1, 100, "The factor by which they are favoured.");
}

std::unique_ptr<Allocator> MakeClassicAllocator(const ClassicOptions& options) {
  return std::make_unique<ClassicAllocator>(options);
}

}  // namespace covey
