#include "server/mapping/sightings.h"

#include <algorithm>

#include "server/mapping/patch.h"

namespace covey {
namespace {

constexpr double kTrailStepS = 0.25;
constexpr double kTrailLengthS = 600;
constexpr double kLongestGapS = 1.5;

constexpr double kFarthestSightingM = 5;
constexpr double kSlackM = 0.15;  // For the alignment, and for the robots' clocks.

enum class Look : uint8_t { kHidden, kSeen, kMissed };

// A robot, in its own map.
struct Target {
  SubmapId submap = 0;
  Point2 position = Point2::Zero();
  double radius_m = 0;
};

std::optional<Target> FindTarget(const Atlas& atlas, const Trails& trails, TrackId track, double fleet_time_s) {
  const std::optional<Whereabouts> then = trails.AtFleetTime(track, fleet_time_s);
  if (!then) return std::nullopt;
  const auto first_keyframe = [&](SubmapId id) -> const Keyframe& {
    return *atlas.submaps[id].content->views()[0].keyframe;
  };
  const std::vector<SubmapId>& submaps = atlas.tracks[track].submaps;
  const auto later = std::ranges::partition_point(
      submaps, [&](SubmapId id) { return first_keyframe(id).time_s <= then->robot_time_s; });
  if (later == submaps.begin()) return std::nullopt;
  const SubmapId id = *std::prev(later);
  const Pose2 map_from_local = atlas.submaps[id].map_from_submap * first_keyframe(id).local_from_body().Inverse();
  return Target{id, map_from_local * then->in_local, then->radius_m};
}

// `map_from_body` is the observer, in the target's map.
Look LookAt(const Atlas& atlas, const Target& target, const Keyframe& keyframe, const Pose2& map_from_body) {
  const Point2 centre = map_from_body.Inverse() * target.position;
  const double reach_m = target.radius_m + kSlackM;
  SurfacePoints struck;
  int through = 0;
  bool blocked = false;
  const Pose2 submap_from_body = atlas.submaps[target.submap].map_from_submap.Inverse() * map_from_body;
  for (const PackedScan& scan : keyframe.scans) {
    for (const Beam& beam : Unpack(scan)) {
      const Point2 offset = centre - beam.origin.cast<double>();
      const Point2 direction = beam.direction.cast<double>();
      if (direction.dot(offset) < 0 || std::abs(Cross(direction, offset)) > reach_m) continue;
      if (beam.hit && (beam.end().cast<double>() - centre).norm() < reach_m) {
        struck.push_back(submap_from_body * SurfacePoint{beam.end(), -beam.direction});
      } else if (beam.range_m < direction.dot(offset)) {
        blocked = true;
      } else if (std::abs(Cross(direction, offset)) < target.radius_m) {
        ++through;
      }
    }
  }
  if (struck.empty()) return through >= 2 && !blocked ? Look::kMissed : Look::kHidden;
  // Furniture beside the robot's path would be there in a twin of the place too.
  const Patch surroundings(atlas, atlas.WithNeighbours(target.submap));
  const auto passing =
      std::ranges::count_if(struck, [&](const SurfacePoint& point) { return surroundings.free_space().Holds(point); });
  return passing >= 2 ? Look::kSeen : Look::kHidden;
}

// Adds up what the submap `observer`, at this pose in `map`, saw of the robots of that map.
void LookFrom(const Atlas& atlas, const Trails& trails, SubmapId observer, MapId map, const Pose2& map_from_observer,
              int& seen, int& missed) {
  for (const Submap::View& view : atlas.submaps[observer].content->views()) {
    const std::optional<Whereabouts> then = trails.AtRobotTime(atlas.submaps[observer].track, view.keyframe->time_s);
    const Pose2 map_from_body = map_from_observer * view.submap_from_body;
    for (TrackId track = 0; then && track < static_cast<TrackId>(atlas.tracks.size()); ++track) {
      const std::optional<Target> target = FindTarget(atlas, trails, track, then->fleet_time_s);
      if (!target || atlas.submaps[target->submap].map != map ||
          (target->position - map_from_body.position()).norm() > kFarthestSightingM) {
        continue;
      }
      const Look look = LookAt(atlas, *target, *view.keyframe, map_from_body);
      seen += static_cast<int>(look == Look::kSeen);
      missed += static_cast<int>(look == Look::kMissed);
    }
  }
}

}  // namespace

void Trails::Add(TrackId track, const Whereabouts& now) {
  // Each boot is a new track, so this is when to drop the trails of those that have ended.
  if (!trails_.contains(track)) {
    std::erase_if(trails_, [&](const auto& entry) {
      return entry.second.back().fleet_time_s < now.fleet_time_s - kTrailLengthS;
    });
  }
  std::deque<Whereabouts>& trail = trails_[track];
  if (!trail.empty() && now.robot_time_s < trail.back().robot_time_s) trail.clear();
  if (!trail.empty() && now.fleet_time_s < trail.back().fleet_time_s + kTrailStepS) return;
  trail.push_back(now);
  while (trail.front().fleet_time_s < now.fleet_time_s - kTrailLengthS) trail.pop_front();
}

std::optional<Whereabouts> Trails::AtFleetTime(TrackId track, double time_s) const {
  return At(track, &Whereabouts::fleet_time_s, time_s);
}

std::optional<Whereabouts> Trails::AtRobotTime(TrackId track, double time_s) const {
  return At(track, &Whereabouts::robot_time_s, time_s);
}

std::optional<Whereabouts> Trails::At(TrackId track, double Whereabouts::* clock, double time_s) const {
  const auto found = trails_.find(track);
  if (found == trails_.end()) return std::nullopt;
  const auto after = std::ranges::upper_bound(found->second, time_s, {}, clock);
  if (after == found->second.begin() || after == found->second.end()) return std::nullopt;
  const Whereabouts& before = *std::prev(after);
  const double gap_s = (*after).*clock - before.*clock;
  if (gap_s > kLongestGapS) return std::nullopt;
  const double share = (time_s - before.*clock) / gap_s;
  return Whereabouts{std::lerp(before.fleet_time_s, after->fleet_time_s, share),
                     std::lerp(before.robot_time_s, after->robot_time_s, share),
                     before.in_local + share * (after->in_local - before.in_local), before.radius_m};
}

Sightings CountSightings(const Atlas& atlas, const Trails& trails, const MapAlignment& alignment) {
  const std::span<const Loop> pinned = std::span(alignment.loops).first(alignment.pinned);
  const MapId from_map = atlas.submaps[pinned.front().from].map;
  const MapId to_map = atlas.submaps[pinned.front().to].map;
  Sightings sightings;
  for (SubmapId id = 0; id < atlas.size(); ++id) {
    const PlacedSubmap& observer = atlas.submaps[id];
    if (observer.map != from_map && observer.map != to_map) continue;
    const bool forth = observer.map == from_map;
    const Pose2 move = MoveBy(atlas, *std::ranges::min_element(pinned, {}, [&](const Loop& loop) {
                                return (atlas.submaps[forth ? loop.from : loop.to].middle() - observer.middle()).norm();
                              }));
    LookFrom(atlas, trails, id, forth ? to_map : from_map, (forth ? move.Inverse() : move) * observer.map_from_submap,
             forth ? sightings.forth : sightings.back, sightings.missed);
  }
  return sightings;
}

}  // namespace covey
