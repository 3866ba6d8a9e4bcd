// Branch and bound over every pose on a map's free floor, a slice at a time, so that no frame waits for it.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "agent/localization/reference_map.h"
#include "shared/matching/peak_search.h"
#include "shared/matching/score_pyramid.h"

namespace covey {

class WholeMapSearch {
 public:
  explicit WholeMapSearch(const ReferenceMap& map);

  // Drops any search that is under way. `points` are in the body frame.
  void Start(std::span<const SurfacePoint> points);

  // Does a few milliseconds of work, and says whether that finished the search.
  bool Advance();

  struct Result {
    std::vector<Peak> peaks;  // Best first, and no two alike.
    bool complete = true;     // No pose that scores nearly as well as the best is left out.
  };
  Result TakeResult();

 private:
  // The positions in a square that is 2^level cells wide, at one yaw.
  struct Square {
    Cell corner;
    int bound = 0;
    int16_t yaw = 0;
    int16_t level = 0;
  };

  // Stacks those quarters that could hold a peak, with the most promising on top.
  void Split(const Square& square);
  void Keep(const Square& leaf);

  GridLayout layout_;
  ScorePyramid pyramid_;
  std::array<Grid<uint8_t>, ScorePyramid::kLevels + 1> has_floor_;  // For each square of each level.
  std::vector<Cell> roots_;

  std::vector<std::vector<int32_t>> offsets_;  // Of the points' cells, for each yaw.
  size_t yaws_begun_ = 0;
  int least_bound_ = 0;
  std::vector<Square> stack_;
  std::vector<Square> leaves_;
};

}  // namespace covey
