#include <algorithm>

#include "server/exploration/allocator.h"
#include "shared/search/grid_search.h"

namespace covey {
namespace {

constexpr float kSlackM = 1;
constexpr float kLimitGrowth = 1.8F;

// Floods only as far as it has to. It ends because every view is on the bidder's roads.
View NearestView(const Bidder& bidder) {
  const GridLayout& layout = bidder.roads.layout();
  const auto straight_m = [&](const View& view) { return (view.position - bidder.robot.position()).norm(); };
  const auto least_m = static_cast<float>(straight_m(std::ranges::min(bidder.views, {}, straight_m)));
  for (float limit_m = least_m + kSlackM;; limit_m *= kLimitGrowth) {
    const CostField field = CostField::Flood(bidder.roads, layout.CellAt(bidder.robot.position()), limit_m);
    const auto cost_m = [&](const View& view) { return field.CostTo(layout.CellAt(view.position)); };
    const View& nearest = *std::ranges::min_element(bidder.views, {}, cost_m);
    if (cost_m(nearest) != kUnreachable) return nearest;
  }
}

class NearestAllocator : public Allocator {
 public:
  std::vector<std::optional<View>> Allocate(std::span<const Bidder> bidders, std::span<const Claim> /*claims*/,
                                            const Terrain& /*terrain*/) const override {
    std::vector<std::optional<View>> choices(bidders.size());
    for (size_t i = 0; i < bidders.size(); ++i) {
      if (!bidders[i].views.empty()) choices[i] = NearestView(bidders[i]);
    }
    return choices;
  }
};

}  // namespace

std::unique_ptr<Allocator> MakeNearestAllocator() { return std::make_unique<NearestAllocator>(); }

}  // namespace covey
