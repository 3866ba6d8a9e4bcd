#include "server/tours/tour_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <span>

namespace covey {
namespace {

constexpr size_t kNeighbours = 7;
constexpr float kPatienceS = 60;  // A stop that is much later than this may as well be later still.
constexpr double kFirstHeatS = 2;
constexpr int kMovesPerStop = 100;
constexpr int kMostMoves = 60'000;
constexpr int kLongestRun = 4;
constexpr int kPutOff = -1;
constexpr double kOverdraftSPerM2 = 100;

// What tours add to the cost. It is a sum, so a move recounts only the tours that it changes.
struct Tally {
  double seconds = 0;
  double powers = 0;  // Of each tour's seconds, which the longest dominates.
  double extra_s = 0;
  double put_off_m2 = 0;

  Tally operator+(const Tally& other) const {
    return {seconds + other.seconds, powers + other.powers, extra_s + other.extra_s, put_off_m2 + other.put_off_m2};
  }
  Tally operator-(const Tally& other) const {
    return {seconds - other.seconds, powers - other.powers, extra_s - other.extra_s, put_off_m2 - other.put_off_m2};
  }
};

class Annealer {
 public:
  Annealer(const TourProblem& problem, Tours tours, uint64_t seed)
      : problem_(problem), tours_(std::move(tours)), random_(seed), place_(problem.stops.size()) {
    tallies_.resize(tours_.size());
    for (int robot = 0; robot < robots(); ++robot) Keep(robot, tours_[robot]);
    for (int stop = 0; stop < stops(); ++stop) {
      neighbours_.push_back(NeighboursOf(stop));
      if (place_[stop].robot == kPutOff) total_ = total_ + TallyOfPuttingOff(stop);
    }
  }

  Tours Run() {
    for (int stop = 0; stop < stops(); ++stop) {
      if (place_[stop].robot == kPutOff) InsertCheaply(stop);
    }
    Tours best = tours_;
    double least_s = CostOf(total_);
    const int moves = std::min(kMostMoves, kMovesPerStop * (stops() + robots()));
    for (int move = 0; move < moves; ++move) {
      const double heat_s = kFirstHeatS / robots() * (moves - move) / moves;
      slack_s_ = -heat_s * std::log((Draw(1000) + 1) / 1000.0);
      Vary(Draw(stops()));
      if (cost_s_ >= least_s - 1e-3) continue;
      least_s = cost_s_;
      best = tours_;
    }
    return best;
  }

 private:
  struct Place {
    int robot = kPutOff;
    int index = 0;
  };

  int robots() const { return static_cast<int>(tours_.size()); }
  int stops() const { return static_cast<int>(problem_.stops.size()); }
  int Draw(size_t count) { return static_cast<int>(random_() % count); }

  std::vector<int> NeighboursOf(int stop) const {
    std::vector<int> others(stops());
    std::iota(others.begin(), others.end(), 0);
    others.erase(others.begin() + stop);
    const auto last = others.begin() + static_cast<int>(std::min(kNeighbours, others.size()));
    std::ranges::partial_sort(others, last, {}, [&](int other) { return problem_.between_s[{other, stop}]; });
    return {others.begin(), last};
  }

  Tally TallyOf(int robot, const Tour& tour) const {
    float seconds = 0;
    float delay_s = 0;
    const float* onward_s = &problem_.from_robot_s[{0, robot}];
    for (const int stop : tour) {
      seconds += onward_s[stop];
      delay_s += problem_.stops[stop].haste * seconds * kPatienceS / (seconds + kPatienceS);
      seconds += problem_.stops[stop].work_s;
      onward_s = &problem_.between_s[{0, stop}];
    }
    const double squared = static_cast<double>(seconds) * seconds;
    return {.seconds = seconds, .powers = squared * squared, .extra_s = delay_s};
  }

  Tally TallyOfPuttingOff(int stop) const {
    return {.extra_s = problem_.stops[stop].put_off_s, .put_off_m2 = problem_.stops[stop].floor_m2};
  }

  double CostOf(const Tally& tally) const {
    const double longest_s = std::sqrt(std::sqrt(std::max(0.0, tally.powers) / robots()));
    return (1 - problem_.thrift) * longest_s + problem_.thrift * tally.seconds / robots() + tally.extra_s +
           kOverdraftSPerM2 * std::max(0.0, tally.put_off_m2 - problem_.may_put_off_m2);
  }

  void Keep(int robot, const Tour& tour) {
    const Tally tally = TallyOf(robot, tour);
    total_ = total_ - tallies_[robot] + tally;
    tallies_[robot] = tally;
    tours_[robot] = tour;
    for (int index = 0; index < static_cast<int>(tour.size()); ++index) place_[tour[index]] = {robot, index};
    cost_s_ = CostOf(total_);
  }

  Tally ChangeOf(int robot, const Tour& tour) const { return TallyOf(robot, tour) - tallies_[robot]; }
  bool IsGood(const Tally& change) const { return CostOf(total_ + change) < cost_s_ + slack_s_; }

  // Tries each tour at the place where the stop lengthens it least.
  void InsertCheaply(int stop) {
    const Tally restored = Tally{} - TallyOfPuttingOff(stop);
    double least_s = CostOf(total_);
    int best = kPutOff;
    for (int robot = 0; robot < robots(); ++robot) {
      one_ = tours_[robot];
      one_.insert(one_.begin() + CheapestIndex(robot, stop), stop);
      const double cost_s = CostOf(total_ + restored + ChangeOf(robot, one_));
      if (cost_s >= least_s) continue;
      least_s = cost_s;
      best = robot;
      other_ = one_;
    }
    if (best != kPutOff) {
      total_ = total_ + restored;
      Keep(best, other_);
    }
    cost_s_ = CostOf(total_);
  }

  int CheapestIndex(int robot, int stop) const {
    const Tour& tour = tours_[robot];
    const float* onward_s = &problem_.from_robot_s[{0, robot}];
    int best = 0;
    float least_s = HUGE_VALF;
    for (int index = 0; index < static_cast<int>(tour.size()); ++index) {
      const float detour_s = onward_s[stop] + problem_.between_s[{tour[index], stop}] - onward_s[tour[index]];
      if (detour_s < least_s) {
        least_s = detour_s;
        best = index;
      }
      onward_s = &problem_.between_s[{0, tour[index]}];
    }
    return onward_s[stop] < least_s ? static_cast<int>(tour.size()) : best;
  }

  // A gap in a tour, mostly beside a stop that is near this one.
  Place DrawGapFor(int stop) {
    if (const int kind = Draw(8); kind > 1 && stops() > 1) {
      const Place near = place_[neighbours_[stop][Draw(neighbours_[stop].size())]];
      if (near.robot != kPutOff) return {near.robot, near.index + Draw(2)};
    }
    int robot = Draw(tours_.size());
    for (int rival = 0; rival < robots() / 8; ++rival) {
      const int other = Draw(tours_.size());
      if (problem_.from_robot_s[{stop, other}] < problem_.from_robot_s[{stop, robot}]) robot = other;
    }
    return {robot, Draw(2) == 0 ? 0 : Draw(tours_[robot].size() + 1)};
  }

  void Vary(int stop) {
    const Place from = place_[stop];
    const Place gap = DrawGapFor(stop);
    // Of ten moves, one puts stops off, five move some, and four reconnect tours.
    const int kind = Draw(10);
    if (from.robot == kPutOff) {
      Restore(stop, gap);
    } else if (kind == 0) {
      PutOff(from, 1 + Draw(2) * Draw(kLongestRun));
    } else if (kind < 6) {
      MoveRun(from, kind < 4 ? 1 : 2 + Draw(kind == 4 ? kLongestRun : tours_[from.robot].size()), gap);
    } else if (from.robot == gap.robot) {
      Reverse(from, kind == 6 ? static_cast<int>(tours_[from.robot].size()) : gap.index);
    } else {
      SwapTails(from, gap);
    }
  }

  void Restore(int stop, Place gap) {
    one_ = tours_[gap.robot];
    one_.insert(one_.begin() + gap.index, stop);
    if (!IsGood(ChangeOf(gap.robot, one_) - TallyOfPuttingOff(stop))) return;
    total_ = total_ - TallyOfPuttingOff(stop);
    Keep(gap.robot, one_);
  }

  // Leaves `one_` as the tour without the run, which goes in `run_`.
  void Cut(Place from, int length) {
    one_ = tours_[from.robot];
    const auto first = one_.begin() + from.index;
    const auto last = first + std::min<int>(length, static_cast<int>(one_.end() - first));
    run_.assign(first, last);
    one_.erase(first, last);
  }

  void PutOff(Place from, int length) {
    Cut(from, length);
    Tally price;
    for (const int stop : run_) price = price + TallyOfPuttingOff(stop);
    if (!IsGood(ChangeOf(from.robot, one_) + price)) return;
    for (const int stop : run_) place_[stop] = {};
    total_ = total_ + price;
    Keep(from.robot, one_);
  }

  void MoveRun(Place from, int length, Place gap) {
    Cut(from, length);
    if (Draw(2) == 0) std::ranges::reverse(run_);
    if (gap.robot == from.robot) {
      const int index =
          gap.index <= from.index ? gap.index : std::max(from.index, gap.index - static_cast<int>(run_.size()));
      one_.insert(one_.begin() + index, run_.begin(), run_.end());
      if (IsGood(ChangeOf(from.robot, one_))) Keep(from.robot, one_);
      return;
    }
    other_ = tours_[gap.robot];
    other_.insert(other_.begin() + gap.index, run_.begin(), run_.end());
    TryBoth(from.robot, gap.robot);
  }

  void Reverse(Place from, int gap_index) {
    one_ = tours_[from.robot];
    const int index = from.index + Draw(2);
    std::reverse(one_.begin() + std::min(index, gap_index), one_.begin() + std::max(index, gap_index));
    if (IsGood(ChangeOf(from.robot, one_))) Keep(from.robot, one_);
  }

  void SwapTails(Place from, Place gap) {
    const std::span<const int> mine = tours_[from.robot];
    const std::span<const int> theirs = tours_[gap.robot];
    one_.assign(mine.begin(), mine.begin() + from.index);
    one_.insert(one_.end(), theirs.begin() + gap.index, theirs.end());
    other_.assign(theirs.begin(), theirs.begin() + gap.index);
    other_.insert(other_.end(), mine.begin() + from.index, mine.end());
    TryBoth(from.robot, gap.robot);
  }

  void TryBoth(int robot, int other_robot) {
    if (!IsGood(ChangeOf(robot, one_) + ChangeOf(other_robot, other_))) return;
    Keep(robot, one_);
    Keep(other_robot, other_);
  }

  const TourProblem& problem_;
  Tours tours_;
  std::minstd_rand random_;
  std::vector<Place> place_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<Tally> tallies_;
  Tally total_;
  double cost_s_ = 0;
  double slack_s_ = 0;  // How much worse the next move may make it.
  Tour one_;            // Scratch, kept to spare allocations.
  Tour other_;
  Tour run_;
};

}  // namespace

Tours ImproveTours(const TourProblem& problem, Tours tours, uint64_t seed) {
  if (problem.stops.empty() || tours.empty()) return tours;
  return Annealer(problem, std::move(tours), seed).Run();
}

}  // namespace covey
