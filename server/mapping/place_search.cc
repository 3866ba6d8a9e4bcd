#include "server/mapping/place_search.h"

#include <algorithm>

#include "shared/matching/headings.h"

namespace covey {
namespace {

bool Rivals(const Place& other, const Place& best) {
  constexpr double kRivalShare = 0.8;
  return other.fit.IsGood() && other.Merit() > kRivalShare * best.Merit() && !other.IsSameAs(best);
}

}  // namespace

double Place::Merit() const {
  constexpr double kConflictCost = 4;
  return fit.agreeing - kConflictCost * fit.conflicting;
}

bool Place::IsSameAs(const Place& other) const {
  return Distance(map_from_query, other.map_from_query) < 0.3 &&
         AngleBetween(map_from_query, other.map_from_query) < Radians(3);
}

bool IsOnlyPlace(std::span<const Place> places) {
  return !places.empty() && places[0].fit.IsGood() && places[0].fit.IsPinned() &&
         std::ranges::none_of(places, [&](const Place& other) { return Rivals(other, places[0]); });
}

std::vector<Place> PlaceSearch::Find(std::span<const SubmapId> among, const SearchWindow& window) const {
  std::vector<Place> places;
  for (const Peak& peak : FindPeaks(own_.surfaces().points(), SurfacesOf(atlas_, among), window)) {
    const SubmapId partner = PartnerAt(among, peak.reference_from_points);
    const Pose2& map_from_partner = atlas_.submaps[partner].map_from_submap;
    const Fit fit = FitPatches(PatchRound(partner), own_, map_from_partner.Inverse() * peak.reference_from_points);
    places.push_back({partner, fit, map_from_partner * fit.alignment.map_from_points});
  }
  std::ranges::stable_sort(places, std::greater<>(), &Place::Merit);
  return places;
}

Fit PlaceSearch::WeighAt(std::span<const SubmapId> among, const Pose2& map_from_query) const {
  const SubmapId partner = PartnerAt(among, map_from_query);
  return WeighPatches(PatchRound(partner), own_, {atlas_.submaps[partner].map_from_submap.Inverse() * map_from_query});
}

bool PlaceSearch::HasTwin(const Place& place) const {
  constexpr double kReachM = 40;
  const PlacedSubmap& own = atlas_.submaps[query_];
  const Point2& centre = place.map_from_query.position();
  std::vector<SubmapId> among = atlas_.SubmapsOf(own.map);
  std::erase_if(among, [&](SubmapId id) {
    return atlas_.AreAdjacent(id, query_) || (atlas_.submaps[id].middle() - centre).norm() > kReachM;
  });
  if (among.empty()) return false;
  const SearchWindow window{centre, Point2::Constant(kReachM),
                            Headings(own_.surfaces().points()).LikelyYawsIn(Headings(SurfacesOf(atlas_, among)))};
  const Place as_it_stands{.map_from_query = own.map_from_submap};
  return std::ranges::any_of(Find(among, window),
                             [&](const Place& other) { return Rivals(other, place) && !other.IsSameAs(as_it_stands); });
}

SubmapId PlaceSearch::PartnerAt(std::span<const SubmapId> among, const Pose2& map_from_query) const {
  return atlas_.Nearest(among, map_from_query * atlas_.submaps[query_].content->middle());
}

// Leaves out what the query's own patch holds, which would fit itself.
Patch PlaceSearch::PatchRound(SubmapId partner) const {
  std::vector<SubmapId> members = atlas_.WithNeighbours(partner);
  std::erase_if(members, [&](SubmapId id) { return atlas_.AreAdjacent(id, query_); });
  return {atlas_, members};
}

}  // namespace covey
