// Hybrid A*: a search over short arcs, forwards and in reverse, that ends with a curve to the target.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <optional>
#include <queue>
#include <vector>

#include "agent/car/car_map.h"
#include "agent/car/cost_to_go.h"
#include "agent/car/options.h"
#include "agent/car/target.h"

namespace covey {

// What a car drives between two changes of gear. The poses are close together, and include both ends.
struct Stretch {
  bool in_reverse = false;
  std::vector<Pose2> poses;
};

using CarPath = std::vector<Stretch>;

bool HasReversing(const CarPath& path);

struct CarStart {
  Pose2 pose;
  Twist2 velocity;
  bool has_looked = false;  // It is some way along a path forwards, and will have seen what is beside it by then.
};

// A path may lead forwards over unseen floor, since the nose looks before the body follows. In reverse, and for the
// first length after setting off forwards, it keeps to floor that has been seen. So does the inner side of a tight
// turn, which the nose never faces, unless a length of gentler driving came before.
class HybridAStar {
 public:
  enum class State : uint8_t { kSearching, kFound, kNoPath };

  // The outline keeps `margin_m` from obstacles, but may begin with less. `map` must outlive it.
  HybridAStar(const CarMap& map, const CarStart& start, const CarTarget& target, double margin_m,
              const CarOptions& options);

  // Goes on for at most so many expansions, each of a few microseconds.
  State Search(int expansions);

  // Once it is found. It is empty if the start meets the target.
  CarPath Path() const;
  int expansions() const { return expansions_; }

 private:
  struct Node {
    Pose2 pose;
    Arc arc;  // That led here.
    int parent = -1;
    double cost_m = 0;
    double driven_m = 0;
    double forwards_m = 0;  // Since the start or the last reversing.
    double gently_m = 0;    // The part of that which was not a tight turn.
  };
  struct Entry {
    double priority_m = 0;
    int node = 0;

    bool operator<(const Entry& other) const { return priority_m > other.priority_m; }
  };

  void Expand(int index);
  void TryCurvesFrom(int index);
  void OfferEnd(int index);
  // `from`, driven along `arc`; or nothing, if the car does not fit all the way.
  std::optional<Node> Follow(const Node& from, const Arc& arc) const;
  bool KeepsToSeenFloor(const Node& node, double margin_m) const;
  double CostOf(const Arc& before, const Arc& arc) const;
  int SamplesOn(const Arc& arc) const;
  uint64_t BinOf(const Pose2& pose, const Arc& arc) const;

  const CarMap* map_;
  CarTarget target_;
  CarOptions options_;
  double margin_m_;
  double start_gap_m_;
  double step_m_;
  CostToGo cost_to_go_;
  std::vector<Node> nodes_;
  std::priority_queue<Entry> open_;
  absl::flat_hash_map<uint64_t, double> least_cost_m_;  // In each bin of place, heading and gear; -1 once expanded.
  int expansions_ = 0;
  int end_ = -1;          // The cheapest so far.
  int first_end_at_ = 0;  // In expansions.
};

}  // namespace covey
