#include "server/mapping/map_alignment.h"

#include <algorithm>
#include <array>
#include <limits>

#include "server/mapping/patch.h"
#include "shared/matching/headings.h"
#include "shared/matching/peak_search.h"

namespace covey {
namespace {

constexpr double kHostReachM = 6;  // Between the middles of two submaps.
// An alignment is dropped as soon as it has more conflict than this share of its agreement, and this many points.
constexpr double kMostConflictToJoin = 0.06;
constexpr double kForgivenPoints = 40;

constexpr int kLeastPinned = 5;
constexpr double kLeastAgreeingToJoin = 1500;
constexpr double kNearlyAll = 0.8;
constexpr double kRivalJoinShare = 0.5;

class MapAligner {
 public:
  MapAligner(const Atlas& atlas, std::vector<SubmapId> hosts, std::vector<SubmapId> guests)
      : atlas_(atlas), hosts_(std::move(hosts)), guests_(std::move(guests)) {}

  std::vector<MapAlignment> Run(int probes) {
    const SurfacePoints reference = SurfacesOf(atlas_, hosts_);
    const Headings headings(reference);
    SearchWindow window = WindowOverHosts();
    const size_t count = std::min<size_t>(probes, guests_.size());
    for (size_t i = 0; i < count; ++i) {
      const SubmapId probe = guests_[guests_.size() - 1 - i * guests_.size() / count];
      const Patch patch(atlas_, atlas_.WithNeighbours(probe));
      window.yaws = Headings(patch.surfaces().points()).LikelyYawsIn(headings);
      for (const Peak& peak : FindPeaks(patch.surfaces().points(), reference, window)) {
        if (!IsKnown(probe, peak.reference_from_points)) Follow(probe, peak.reference_from_points);
      }
    }
    std::ranges::stable_sort(alignments_, std::greater<>(), &MapAlignment::agreeing);
    return alignments_;
  }

 private:
  SearchWindow WindowOverHosts() const {
    Point2 low = Point2::Constant(std::numeric_limits<double>::infinity());
    Point2 high = -low;
    for (const SubmapId id : hosts_) {
      low = low.cwiseMin(atlas_.submaps[id].middle());
      high = high.cwiseMax(atlas_.submaps[id].middle());
    }
    return {(low + high) / 2, (high - low) / 2 + Point2::Constant(kHostReachM)};
  }

  // Maps bend a little, so each place follows the loop that is nearest to it.
  Pose2 PlaceInHost(const std::vector<Loop>& loops, SubmapId guest) const {
    const Point2 middle = atlas_.submaps[guest].middle();
    const auto distance_m = [&](const Loop& loop) { return (atlas_.submaps[loop.to].middle() - middle).norm(); };
    return MoveBy(atlas_, *std::ranges::min_element(loops, {}, distance_m)) * atlas_.submaps[guest].map_from_submap;
  }

  bool IsKnown(SubmapId guest, const Pose2& host_from_guest) const {
    return std::ranges::any_of(followed_, [&](const std::vector<Loop>& loops) {
      const Pose2 known = PlaceInHost(loops, guest);
      return Distance(known, host_from_guest) < 1 && AngleBetween(known, host_from_guest) < Radians(6);
    });
  }

  // Fits each guest in turn, outwards from `probe`, for as long as the maps agree.
  void Follow(SubmapId probe, const Pose2& host_from_probe) {
    std::vector<SubmapId> order = guests_;
    std::ranges::stable_sort(order, {}, [&](SubmapId id) {
      return id == probe ? -1 : (atlas_.submaps[id].middle() - atlas_.submaps[probe].middle()).norm();
    });
    MapAlignment alignment;
    std::vector<Loop> pinned;
    std::vector<Loop> sliding;
    const Pose2 first_move = host_from_probe * atlas_.submaps[probe].map_from_submap.Inverse();
    for (const SubmapId guest : order) {
      const Pose2 place =
          pinned.empty() ? first_move * atlas_.submaps[guest].map_from_submap : PlaceInHost(pinned, guest);
      const Point2 middle = place * atlas_.submaps[guest].content->middle();
      const SubmapId host = atlas_.Nearest(hosts_, middle);
      if ((atlas_.submaps[host].middle() - middle).norm() > kHostReachM) continue;
      const Fit fit = FitPatches(Patch(atlas_, std::array{host}), Patch(atlas_, std::array{guest}),
                                 atlas_.submaps[host].map_from_submap.Inverse() * place);
      alignment.agreeing += fit.agreeing;
      alignment.conflicting += fit.conflicting;
      if (fit.IsGood()) (fit.IsPinned() ? pinned : sliding).push_back(fit.AsLoop(host, guest));
      if (alignment.conflicting > kMostConflictToJoin * alignment.agreeing + kForgivenPoints) break;
    }
    if (pinned.empty()) return;
    followed_.push_back(pinned);
    if (alignment.conflicting > kMostConflictToJoin * alignment.agreeing) return;
    alignment.pinned = static_cast<int>(pinned.size());
    alignment.loops = std::move(pinned);
    alignment.loops.insert(alignment.loops.end(), sliding.begin(), sliding.end());
    alignment.share = static_cast<double>(alignment.loops.size()) / static_cast<double>(guests_.size());
    alignments_.push_back(std::move(alignment));
  }

  const Atlas& atlas_;
  std::vector<SubmapId> hosts_;
  std::vector<SubmapId> guests_;
  std::vector<std::vector<Loop>> followed_;  // The pinned loops of every alignment tried, good or bad.
  std::vector<MapAlignment> alignments_;
};

}  // namespace

std::vector<MapAlignment> AlignMaps(const Atlas& atlas, MapId a, MapId b, int probes) {
  std::vector<SubmapId> hosts = atlas.SubmapsOf(a);
  std::vector<SubmapId> guests = atlas.SubmapsOf(b);
  if (hosts.size() < guests.size()) std::swap(hosts, guests);
  if (guests.empty()) return {};
  return MapAligner(atlas, std::move(hosts), std::move(guests)).Run(probes);
}

bool IsOnlyAlignment(const std::vector<MapAlignment>& alignments) {
  if (alignments.empty()) return false;
  const MapAlignment& best = alignments.front();
  const bool wide = (best.pinned >= kLeastPinned && best.agreeing >= kLeastAgreeingToJoin) ||
                    (best.pinned >= 2 && best.share >= kNearlyAll);
  return wide && (alignments.size() == 1 || alignments[1].agreeing < kRivalJoinShare * best.agreeing);
}

}  // namespace covey
