#include "server/report/footsteps.h"

#include <algorithm>
#include <map>
#include <utility>

#include "server/fleet/clock_reading.h"
#include "server/mapping/atlas_state.h"
#include "server/report/clocks.h"
#include "server/store/mapping_tables.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::StatusOr<std::vector<Event>> ReadClockEvents(Database& database) {
  std::vector<Event> events;
  COVEY_RETURN_IF_ERROR(
      database.Query("SELECT time_s, robot, kind, message FROM events WHERE kind IN (?, 'robot_connected') ORDER BY id",
                     {std::string_view(kClockKind)}, [&](const Row& row) {
                       events.push_back({.time_s = row.Real(0),
                                         .robot = std::string(row.Bytes(1)),
                                         .kind = std::string(row.Bytes(2)),
                                         .message = std::string(row.Bytes(3))});
                       return absl::OkStatus();
                     }));
  return events;
}

class FootstepReader {
 public:
  absl::Status TakeTrack(const Row& row) {
    COVEY_ASSIGN_OR_RETURN(const Hello hello, DecodeHello(row.Bytes(1)));
    tracks_[row.Integer(0)] = static_cast<TrackId>(atlas_.tracks.size());
    atlas_.tracks.push_back({hello.robot, hello.boot, hello.start});
    return absl::OkStatus();
  }

  absl::Status TakeKeyframe(const Row& row) {
    const auto found = tracks_.find(row.Integer(1));
    if (found == tracks_.end()) return absl::InvalidArgumentError("a keyframe's track is missing");
    COVEY_ASSIGN_OR_RETURN(Keyframe keyframe, DecodeKeyframe(row.Bytes(2)));
    keyframe.scans = std::vector<PackedScan>();
    keyframe.obstacles = {};
    const Track& track = atlas_.tracks[found->second];
    indices_[{found->second, keyframe.sequence}] = steps_.size();
    steps_.push_back({.row = row.Integer(0), .robot = track.robot, .boot = track.boot, .sequence = keyframe.sequence});
    times_.push_back({.robot = track.robot, .boot = track.boot, .robot_s = keyframe.time_s});
    return atlas_.Add(found->second, std::move(keyframe), /*follows_gap=*/true);
  }

  absl::StatusOr<std::vector<Footstep>> Finish(const GraphState& graph, std::span<const Event> clock_events) {
    COVEY_RETURN_IF_ERROR(RestoreState(graph, atlas_).status());
    SetFleetTimes(clock_events, times_);
    for (const PlacedSubmap& submap : atlas_.submaps) {
      const std::vector<Submap::View>& views = submap.content->views();
      for (size_t view = 0; view < views.size(); ++view) {
        const size_t index = indices_.at({submap.track, views[view].keyframe->sequence});
        Footstep& step = steps_[index];
        step.time_s = times_[index].fleet_s;
        step.time_guessed = times_[index].guessed;
        step.map = submap.map;
        step.map_from_body = submap.map_from_submap * views[view].submap_from_body;
        step.spent = view < submap.spent_views;
      }
    }
    std::ranges::stable_sort(steps_, {}, &Footstep::time_s);
    return std::move(steps_);
  }

 private:
  Atlas atlas_;
  std::map<int64_t, TrackId> tracks_;                       // By row.
  std::map<std::pair<TrackId, uint64_t>, size_t> indices_;  // Into the next two, by sequence.
  std::vector<Footstep> steps_;
  std::vector<KeyframeTime> times_;
};

}  // namespace

absl::StatusOr<std::vector<Footstep>> ReadFootsteps(Database& database) {
  FootstepReader reader;
  COVEY_RETURN_IF_ERROR(database.Query("SELECT id, hello FROM tracks ORDER BY id", {},
                                       [&](const Row& row) { return reader.TakeTrack(row); }));
  COVEY_RETURN_IF_ERROR(database.Query("SELECT id, track, keyframe FROM keyframes ORDER BY id", {},
                                       [&](const Row& row) { return reader.TakeKeyframe(row); }));
  COVEY_ASSIGN_OR_RETURN(const GraphState graph, ReadGraph(database));
  COVEY_ASSIGN_OR_RETURN(const std::vector<Event> events, ReadClockEvents(database));
  return reader.Finish(graph, events);
}

}  // namespace covey
