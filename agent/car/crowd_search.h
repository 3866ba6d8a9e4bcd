// Finds a car's path among people. It cannot see beside or behind itself, so it turns gently and keeps going forwards
// if it can. Somebody who meets it head on waits at its nose, so it leaves their line in good time.
#pragma once

#include <absl/container/flat_hash_set.h>

#include <cstdint>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "agent/car/encounters.h"
#include "agent/car/people.h"
#include "agent/car/route_search.h"

namespace covey {

// An A* over arcs, in which each node also holds where the people in view will be by then. No path leads where somebody
// could be standing unseen. Only a car that stands and has no other way backs, and by less than the space that people
// leave it.
class CrowdSearch {
 public:
  // A car `is_cornered` if it stands and the last search failed. `in_hand` is the path being driven, which is kept
  // unless another is clearly better.
  CrowdSearch(const RouteSearch::Request& request, bool is_cornered, const CarPath& in_hand, const Situation& situation,
              const CarShape& car, double speed_mps, const CarOptions& options);
  CrowdSearch(const CrowdSearch&) = delete;
  CrowdSearch& operator=(const CrowdSearch&) = delete;

  // Works for a few milliseconds at most, and returns whether it has finished.
  bool Continue();

  // Once it has finished: a better plan than the one in hand, if there is one. It begins at `junction`.
  std::optional<CarPlan> Plan() const;
  const Pose2& junction() const { return nodes_.front().pose; }
  // Whether the path in hand keeps off all that is fixed, and off wherever somebody could be unseen.
  bool is_in_hand_sound() const { return is_in_hand_sound_; }
  // Whether there is any way to the aim that does not end in a stand-off.
  bool gets_through() const { return least_cost_m_ < kUnreachable; }

 private:
  struct Node {
    Pose2 pose;
    Rehearsal rehearsal;
    Arc arc;  // That led here.
    int parent = -1;
    double cost_m = 0;
    double driven_m = 0;
    double forwards_m = 0;  // Since the start or the last reversing.
    bool is_stand_off = false;
  };

  void JudgeInHand(const CarPath& in_hand);
  void Expand(int index);
  void Add(int parent, const Arc& arc);
  void TryCurveFrom(int index);
  std::optional<Node> Follow(const Node& from, const Arc& arc) const;
  // Moves `node` one stride, to `pose`. Returns false if the car does not fit there.
  bool Stride(Node& node, const Pose2& pose, bool in_reverse, double slack_m) const;
  bool Fits(const Node& node, bool in_reverse, double slack_m) const;
  double CostOfLines(const Pose2& pose) const;
  int StridesOn(const Arc& arc) const;

  CarShape car_;
  CarOptions options_;
  CarMap map_;
  Aim aim_;
  std::optional<CostToGo> cost_to_go_;
  std::vector<Person> suspected_;
  std::vector<Person> ahead_;  // Seen or not.
  double gentle_radius_m_;
  bool is_cornered_;
  bool may_reverse_;
  double start_gap_m_;  // These three margins are no more than the car has at the start.
  double unseen_margin_m_;
  double suspect_margin_m_;

  std::vector<Node> nodes_;
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> open_;
  absl::flat_hash_set<uint64_t> expanded_;  // Bins of place, heading and gear.
  int expansions_ = 0;
  int expansions_since_end_ = 0;
  int end_ = -1;
  int farthest_ = -1;  // Driven to if no way leads all through, and it is nearer to the aim than `least_to_go_m_`.
  double least_to_go_m_ = 0;
  double least_cost_m_ = kUnreachable;
  bool is_in_hand_sound_ = false;
};

}  // namespace covey
