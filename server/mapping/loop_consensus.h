// Holds back each doubtful loop until another bears it out.
#pragma once

#include <deque>
#include <vector>

#include "server/mapping/atlas.h"
#include "server/mapping/renumbering.h"

namespace covey {

class LoopConsensus {
 public:
  // Returns `loop` and the waiting loops that agree with it, or nothing if none does, in which case it waits too. Two
  // agree if the cycle through both, and through the graph between their ends, closes to within its uncertainty.
  std::vector<Loop> Offer(const Atlas& atlas, const Loop& loop);

  void Follow(const Renumbering& ids) {
    RenumberEach(waiting_, [&](Loop& loop) { return Renumber(ids, loop.from) && Renumber(ids, loop.to); });
  }

 private:
  std::deque<Loop> waiting_;
};

}  // namespace covey
