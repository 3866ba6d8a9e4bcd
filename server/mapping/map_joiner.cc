#include "server/mapping/map_joiner.h"

#include <algorithm>
#include <memory>
#include <set>

namespace covey {
namespace {

constexpr double kWatchPeriodS = 3;
constexpr double kThoroughPeriodS = 60;
constexpr int kLiveProbes = 5;
constexpr int kFinalProbes = 16;
constexpr size_t kMostSuspected = 4;
constexpr double kGrowthBetweenSearches = 1.2;
constexpr int kLeastPinnedToPropose = 2;

template <typename Maps>
std::vector<std::pair<MapId, MapId>> PairsOf(const Maps& maps) {
  std::vector<std::pair<MapId, MapId>> pairs;
  for (const MapId a : maps) {
    for (const MapId b : maps) {
      if (a < b) pairs.emplace_back(a, b);
    }
  }
  return pairs;
}

struct Verdict {
  std::vector<MapAlignment> standing;
  std::vector<MapAlignment> confirmed;
};

Verdict Judge(const Atlas& atlas, const Trails& trails, const std::vector<MapAlignment>& alignments) {
  Verdict verdict;
  for (const MapAlignment& alignment : alignments) {
    const Sightings sightings = CountSightings(atlas, trails, alignment);
    if (sightings.Confirm()) verdict.confirmed.push_back(alignment);
    if (!sightings.Refute() && verdict.standing.size() < kMostSuspected) verdict.standing.push_back(alignment);
  }
  return verdict;
}

}  // namespace

void MapJoiner::Note(TrackId track, const Whereabouts& now) {
  trails_.Add(track, now);
  heard_s_[track] = now.fleet_time_s;
  now_s_ = std::max(now_s_, now.fleet_time_s);
}

void MapJoiner::Update(std::vector<Job>& jobs) {
  if (jobs_under_way_ > 0 || closer_.relaxing()) return;
  if (!proven_.empty()) {
    for (const MapAlignment& alignment : std::exchange(proven_, {})) Join(alignment);
  } else if (std::exchange(by_shape_due_, false)) {
    AlignByShape(jobs);
  } else if (now_s_ >= watched_s_ + kWatchPeriodS) {
    watched_s_ = now_s_;
    Watch(jobs);
  }
}

std::vector<JoinProposal> MapJoiner::Proposals() const {
  std::vector<JoinProposal> proposals;
  for (const auto& [maps, suspicion] : suspicions_) {
    if (suspicion.alignments.empty() || suspicion.alignments.front().pinned < kLeastPinnedToPropose) continue;
    const MapAlignment& best = suspicion.alignments.front();
    const Loop& loop = best.loops.front();
    const auto as_good = std::ranges::count_if(
        suspicion.alignments, [&](const MapAlignment& other) { return other.agreeing > best.agreeing / 2; });
    proposals.push_back({atlas_.submaps[loop.from].map, atlas_.submaps[loop.to].map, MoveBy(atlas_, loop),
                         static_cast<int>(as_good) - 1});
  }
  return proposals;
}

void MapJoiner::Join(const MapAlignment& alignment) {
  const Loop& first = alignment.loops.front();
  const MapId from = atlas_.submaps[first.from].map;
  const MapId to = atlas_.submaps[first.to].map;
  if (from == to) return;
  std::erase_if(suspicions_, [&](const auto& entry) {
    const auto [a, b] = entry.first;
    return a == from || a == to || b == from || b == to;
  });
  atlas_.Join(first);
  for (const Loop& loop : alignment.loops) closer_.Accept(loop);
  closer_.RequestRelaxation();
  ++joins_;
}

void MapJoiner::AlignByShape(std::vector<Job>& jobs) {
  const auto atlas = std::make_shared<const Atlas>(atlas_);
  for (const MapPair& maps : PairsOf(atlas_.MapIds())) {
    ++jobs_under_way_;
    jobs.push_back({"map_join", [this, atlas, maps]() -> Completion {
                      return [this, alignments = AlignMaps(*atlas, maps.first, maps.second, kFinalProbes)] {
                        --jobs_under_way_;
                        if (IsOnlyAlignment(alignments)) proven_.push_back(alignments.front());
                      };
                    }});
  }
}

// Aligns each pair of maps afresh when it has grown, and looks for sightings under the alignments that it has.
void MapJoiner::Watch(std::vector<Job>& jobs) {
  const std::vector<MapPair> pairs = LivePairs();
  if (pairs.empty()) return;
  const auto atlas = std::make_shared<const Atlas>(atlas_);
  const auto trails = std::make_shared<const Trails>(trails_);
  for (const MapPair& maps : pairs) {
    Suspicion& suspicion = suspicions_[maps];
    const size_t submaps = atlas_.SubmapsOf(maps.first).size() + atlas_.SubmapsOf(maps.second).size();
    // A small step too is worth a search now and then, since it may be the last.
    const double growth = std::fmod(now_s_, kThoroughPeriodS) < kWatchPeriodS ? 1 : kGrowthBetweenSearches;
    const bool grown = static_cast<double>(submaps) > growth * static_cast<double>(suspicion.submaps_searched);
    if (grown) suspicion.submaps_searched = submaps;
    if (!grown && suspicion.alignments.empty()) continue;
    ++jobs_under_way_;
    jobs.push_back({"map_join", [this, atlas, trails, maps, grown, known = suspicion.alignments]() -> Completion {
                      const Verdict verdict = Judge(
                          *atlas, *trails, grown ? AlignMaps(*atlas, maps.first, maps.second, kLiveProbes) : known);
                      return [this, maps, verdict] {
                        --jobs_under_way_;
                        suspicions_[maps].alignments = verdict.standing;
                        if (verdict.confirmed.size() == 1) proven_.push_back(verdict.confirmed.front());
                      };
                    }});
  }
}

// Of the maps that have a robot in them now.
std::vector<MapJoiner::MapPair> MapJoiner::LivePairs() const {
  std::set<MapId> live;
  for (const auto& [track, heard_s] : heard_s_) {
    const std::vector<SubmapId>& submaps = atlas_.tracks[track].submaps;
    if (now_s_ - heard_s < kWatchPeriodS && !submaps.empty()) live.insert(atlas_.submaps[submaps.back()].map);
  }
  return PairsOf(live);
}

}  // namespace covey
