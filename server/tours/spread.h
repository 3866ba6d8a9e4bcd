// Dijkstra's algorithm from many seeds at once, which shares a sketch out among them.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "server/tours/sketch.h"

namespace covey {

class Spread {
 public:
  static constexpr int kStraight = 5;  // The length of a step to a neighbour, and to one at a corner.
  static constexpr int kDiagonal = 7;
  static constexpr int kNobody = -1;

  struct Seed {
    int dab = 0;  // An index into the sketch, off its edge.
    int owner = 0;
    int length = 0;  // What it starts with. Seeds must be in order of this.
  };

  struct Share {
    int owner = kNobody;
    int length = std::numeric_limits<int>::max();
  };

  // Spreads over the dabs of kind `over`, as far as `limit_m`. It calls `reach(dab, share)` once for each dab,
  // nearest first, and `meet(a, b, length)` wherever two owners' shares touch.
  template <typename Reach, typename Meet>
  static std::vector<Share> Run(const Grid<Dab>& dabs, Dab over, std::span<const Seed> seeds, double limit_m,
                                const Reach& reach, const Meet& meet);

  static double Metres(int length, const GridLayout& layout) { return length * layout.resolution_m / kStraight; }
};

template <typename Reach, typename Meet>
std::vector<Spread::Share> Spread::Run(const Grid<Dab>& dabs, Dab over, std::span<const Seed> seeds, double limit_m,
                                       const Reach& reach, const Meet& meet) {
  const std::span<const Dab> kinds = dabs.cells();
  const int row = dabs.width();
  const double limit = limit_m / dabs.layout().resolution_m * kStraight;
  std::vector<Share> shares(kinds.size());
  std::array<std::vector<int>, kDiagonal + 1> due;  // By length, round a ring.
  size_t waiting = 0;
  const auto offer = [&](int dab, Share offered) {
    Share& share = shares[dab];
    if (offered.length < share.length) {
      share = offered;
      due[offered.length % due.size()].push_back(dab);
      ++waiting;
    } else if (share.owner != offered.owner) {
      meet(share.owner, offered.owner, share.length + offered.length);
    }
  };
  for (int length = 0; (waiting > 0 || !seeds.empty()) && length <= limit; ++length) {
    for (; !seeds.empty() && seeds.front().length == length; seeds = seeds.subspan(1)) {
      offer(seeds.front().dab, {seeds.front().owner, length});
    }
    std::vector<int>& now = due[length % due.size()];
    for (const int dab : now) {
      const Share share = shares[dab];
      if (share.length != length) continue;
      reach(dab, share);
      for (const int step : {1, -1, row, -row}) {
        if (kinds[dab + step] == over) offer(dab + step, {share.owner, length + kStraight});
      }
      for (const int across : {1, -1}) {
        for (const int up : {row, -row}) {
          const bool is_joined = kinds[dab + across] == over || kinds[dab + up] == over;
          if (is_joined && kinds[dab + across + up] == over) {
            offer(dab + across + up, {share.owner, length + kDiagonal});
          }
        }
      }
    }
    waiting -= now.size();
    now.clear();
  }
  return shares;
}

}  // namespace covey
