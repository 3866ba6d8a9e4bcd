#include "server/tours/way_graph.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <queue>

#include "server/tours/spread.h"

namespace covey {
namespace {

constexpr int kBlockDabs = 9;          // Each block that has a road gets a node.
constexpr float kGridStretch = 1.09F;  // The most by which steps to eight neighbours lengthen a straight line.
constexpr float kGuessedStretch = 1.4F;
constexpr double kFreeTurnRad = 0.7;  // The first edge may point this far from the true way.
constexpr double kUnderfootM = 0.5;   // A node this near gives no direction.
constexpr float kNoRoad = std::numeric_limits<float>::infinity();

}  // namespace

WayGraph::WayGraph(const Sketch& sketch, std::span<const Point2> places)
    : places_(places.size()), nodes_(places.begin(), places.end()) {
  const GridLayout& layout = sketch.layout();
  std::vector<Spread::Seed> seeds;
  for (size_t place = 0; place < places.size(); ++place) {
    if (const std::optional<int> road = sketch.RoadAt(places[place])) {
      seeds.push_back({*road, static_cast<int>(place)});
    }
  }
  for (int y = kBlockDabs / 2; y < layout.height; y += kBlockDabs) {
    for (int x = kBlockDabs / 2; x < layout.width; x += kBlockDabs) {
      if (const std::optional<int> road = sketch.RoadAt(layout.CentreOf({x, y}), kBlockDabs / 2)) {
        seeds.push_back({*road, static_cast<int>(nodes_.size())});
        nodes_.push_back(sketch.CentreOf(*road));
      }
    }
  }
  edges_.resize(nodes_.size());
  const auto meet = [&](int a, int b, int length) { Join(a, b, static_cast<float>(Spread::Metres(length, layout))); };
  Spread::Run(sketch.dabs(), Dab::kRoad, seeds, HUGE_VAL, [](int, Spread::Share) {}, meet);
  for (size_t from = 0; from < nodes_.size(); ++from) {
    for (Edge& edge : edges_[from]) {
      edge.metres = std::max(edge.metres / kGridStretch, static_cast<float>((nodes_[edge.to] - nodes_[from]).norm()));
    }
  }
  LabelIslands();
}

void WayGraph::Join(int a, int b, float metres) {
  const auto known = std::ranges::find(edges_[a], b, &Edge::to);
  if (known == edges_[a].end()) {
    edges_[a].push_back({b, metres});
    edges_[b].push_back({a, metres});
  } else if (metres < known->metres) {
    known->metres = metres;
    std::ranges::find(edges_[b], a, &Edge::to)->metres = metres;
  }
}

void WayGraph::LabelIslands() {
  island_.assign(nodes_.size(), -1);
  for (int first = 0; first < static_cast<int>(places_); ++first) {
    for (std::vector<int> open = {first}; !open.empty();) {
      const int node = open.back();
      open.pop_back();
      if (island_[node] >= 0) continue;
      island_[node] = first;
      for (const Edge& edge : edges_[node]) open.push_back(edge.to);
    }
  }
}

std::vector<float> WayGraph::MetresFrom(size_t place, size_t most_nodes, double yaw, double turn_m) const {
  std::vector<float> metres(nodes_.size(), kNoRoad);
  using Entry = std::pair<float, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  const auto offer = [&](int node, float offered_m) {
    if (offered_m >= metres[node]) return;
    metres[node] = offered_m;
    open.emplace(offered_m, node);
  };
  offer(static_cast<int>(place), 0);
  float reached_m = 0;
  for (size_t reached = 0; !open.empty() && reached < most_nodes;) {
    const auto [so_far_m, node] = open.top();
    open.pop();
    if (so_far_m > metres[node]) continue;
    reached_m = so_far_m;
    ++reached;
    const bool sets_off = turn_m > 0 && so_far_m < kUnderfootM;
    for (const Edge& edge : edges_[node]) {
      const Point2 way = nodes_[edge.to] - nodes_[place];
      const double turn =
          sets_off && way.norm() >= kUnderfootM ? std::abs(WrapAngle(Bearing(way) - yaw)) - kFreeTurnRad : 0;
      offer(edge.to, so_far_m + edge.metres + static_cast<float>(turn_m * std::max(0.0, turn)));
    }
  }
  metres.resize(places_);
  for (size_t other = 0; other < places_; ++other) {
    if (metres[other] != kNoRoad || island_[place] != island_[other]) continue;
    metres[other] = std::max(reached_m, kGuessedStretch * static_cast<float>((nodes_[other] - nodes_[place]).norm()));
  }
  return metres;
}

}  // namespace covey
