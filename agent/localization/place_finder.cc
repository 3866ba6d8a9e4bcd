#include "agent/localization/place_finder.h"

#include <algorithm>
#include <utility>

#include "shared/geometry/uncertain_pose.h"
#include "shared/matching/align.h"

namespace covey {
namespace {

// Costs are in sight lines, of which there are about six to a metre of wall.
constexpr double kFewestOnSurfaces = 25;
constexpr double kMostCostShare = 0.5;
constexpr double kMostHintCostShare = 0.6;
constexpr double kFlawlessShare = 0.03;
constexpr double kTieCost = 3;
constexpr double kTwinsApartM = 2;
constexpr size_t kPointsToAlign = 200;
constexpr int kLookAgainFrames = 50;  // Whoever hid the walls from a robot that stands may have gone.

// By this much any other place must be worse. Where the best fits badly, the building has changed or the map is poor,
// and a small difference means less.
double MarginOver(const Tally& best) { return std::max({8.0, 0.04 * best.total(), best.cost()}); }

bool IsSamePlace(const Pose2& a, const Pose2& b) { return Distance(a, b) < 0.3 && AngleBetween(a, b) < Radians(5); }

}  // namespace

void PlaceFinder::Restart(const std::optional<Pose2>& hint) {
  glimpses_.Clear();
  hint_ = hint;
  local_from_searched_.reset();
  baffled_ = false;
}

std::optional<Pose2> PlaceFinder::Update(const Glimpse& glimpse, const Pose2& local_from_body) {
  if (++frames_without_news_ > kLookAgainFrames) glimpses_.ForgetNewest();
  if (glimpses_.Add(glimpse, local_from_body)) {
    has_news_ = true;
    frames_without_news_ = 0;
  }
  const Pose2 body_from_local = local_from_body.Inverse();
  if (!local_from_searched_) {
    if (!std::exchange(has_news_, false)) return std::nullopt;
    const Glimpse seen = glimpses_.MergedIn(local_from_body);
    const std::optional<Place> hinted = TryHint(seen, local_from_body);
    if (hinted && hinted->tally.cost() <= kFlawlessShare * hinted->tally.total()) {
      return hinted->map_from_body * body_from_local;
    }
    search_.Start(seen.points);
    local_from_searched_ = local_from_body;
  }
  if (!search_.Advance()) return std::nullopt;

  const WholeMapSearch::Result found = search_.TakeResult();
  const Pose2 searched_from_body = local_from_searched_->Inverse() * local_from_body;
  local_from_searched_.reset();
  std::vector<Pose2> starts;
  starts.reserve(found.peaks.size());
  for (const Peak& peak : found.peaks) starts.push_back(peak.reference_from_points * searched_from_body);
  const Glimpse seen = glimpses_.MergedIn(local_from_body);
  const std::optional<Pose2> place = Choose(seen, starts, found.complete, TryHint(seen, local_from_body));
  baffled_ = !place;
  return place ? std::optional(*place * body_from_local) : std::nullopt;
}

std::optional<Pose2> PlaceFinder::Review(const Glimpse& glimpse, const Pose2& local_from_body,
                                         const Pose2& map_from_body) {
  constexpr int kReviewEvery = 2;
  constexpr double kLeastGain = 5;
  constexpr double kLeastShareGained = 0.2;
  constexpr double kFarthestMoveM = 0.8;
  if (!glimpses_.Add(glimpse, local_from_body) || ++unreviewed_ < kReviewEvery) return std::nullopt;
  unreviewed_ = 0;
  const Glimpse seen = glimpses_.MergedIn(local_from_body);
  const Tally now = map_.Weigh(seen.lines, map_from_body);
  double to_beat = now.cost() - std::max(kLeastGain, kLeastShareGained * now.cost());
  std::optional<Pose2> better;
  const SearchWindow window{map_from_body.position(), Point2::Constant(0.6),
                            YawsAround(map_from_body.yaw(), Radians(3))};
  if (to_beat <= 0) return better;
  for (const Peak& peak : FindPeaks(seen.points, map_.surfaces().points(), window, {.most_peaks = 2})) {
    const Place other = Try(seen, peak.reference_from_points, to_beat);
    const bool gains_walls = other.tally.on >= now.on + kLeastGain;
    if (other.tally.cost() >= to_beat || !gains_walls || Distance(other.map_from_body, map_from_body) > kFarthestMoveM)
      continue;
    to_beat = other.tally.cost();
    better = other.map_from_body;
  }
  return better;
}

PlaceFinder::Place PlaceFinder::Try(const Glimpse& seen, const Pose2& map_from_body, double most_cost) const {
  const Alignment match = Align(Sample(seen.points, kPointsToAlign), map_.surfaces(), map_from_body,
                                {map_from_body, Invert(Covariance(0.3, Radians(5)))});
  constexpr double kPinnedSigmaM = 0.025;
  return {match.map_from_points, map_.Weigh(seen.lines, match.map_from_points, most_cost),
          WeakAxisOf(match.information).information * kPinnedSigmaM * kPinnedSigmaM > 1};
}

// People place robots by eye. With nothing in sight to say otherwise, the hint stands as it is.
std::optional<PlaceFinder::Place> PlaceFinder::TryHint(const Glimpse& seen, const Pose2& local_from_body) const {
  if (!hint_) return std::nullopt;
  const Pose2 hinted = *hint_ * local_from_body;
  Place best = Try(seen, hinted, HUGE_VAL);
  if (best.tally.cost() > kFlawlessShare * best.tally.total()) {
    const SearchWindow window{hinted.position(), Point2::Constant(1), YawsAround(hinted.yaw(), Radians(25))};
    for (const Peak& peak : FindPeaks(seen.points, map_.surfaces().points(), window)) {
      const Place other = Try(seen, peak.reference_from_points, best.tally.cost());
      if (other.tally.cost() + MarginOver(other.tally) < best.tally.cost()) best = other;
    }
  }
  if (best.tally.cost() > kMostHintCostShare * best.tally.total()) return std::nullopt;
  return best;
}

std::optional<Pose2> PlaceFinder::Choose(const Glimpse& seen, const std::vector<Pose2>& starts, bool complete,
                                         const std::optional<Place>& hinted) const {
  std::vector<Place> places;
  if (hinted) places.push_back(*hinted);
  double most_cost = HUGE_VAL;
  for (const Pose2& start : starts) {
    Place place = Try(seen, start, most_cost);
    if (place.tally.cost() > most_cost) place.tally.short_of = HUGE_VAL;  // It was not weighed to the end.
    most_cost = std::min(most_cost, place.tally.cost() + MarginOver(place.tally));
    places.push_back(place);
  }
  if (places.empty()) return std::nullopt;
  const Place best = std::ranges::min(places, {}, [](const Place& place) { return place.tally.cost(); });
  if (hinted && hinted->tally.cost() <= best.tally.cost() + kTieCost) return hinted->map_from_body;
  if (hinted && IsSamePlace(hinted->map_from_body, best.map_from_body)) return best.map_from_body;

  // Along a bare corridor both the map and the robot's own path stretch, which must not tell one twin from another.
  const Tally stretched = map_.Weigh(seen.lines, best.map_from_body, HUGE_VAL, true);
  const auto is_rival = [&](const Place& other) {
    if (IsSamePlace(other.map_from_body, best.map_from_body)) return false;
    if (other.tally.cost() < best.tally.cost() + MarginOver(best.tally)) return true;
    const double close_cost = stretched.cost() + MarginOver(stretched) / 2;
    return Distance(other.map_from_body, best.map_from_body) > kTwinsApartM &&
           map_.Weigh(seen.lines, other.map_from_body, close_cost, true).cost() < close_cost;
  };
  const bool fits = best.tally.on >= kFewestOnSurfaces && best.tally.cost() <= kMostCostShare * best.tally.total();
  if (!complete || !fits || !best.pinned || std::ranges::any_of(places, is_rival)) return std::nullopt;
  return best.map_from_body;
}

}  // namespace covey
