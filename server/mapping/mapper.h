// Turns every robot's keyframes into as few maps as the evidence allows.
#pragma once

#include <absl/status/status.h>

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "server/jobs/job.h"
#include "server/mapping/anchor.h"
#include "server/mapping/atlas.h"
#include "server/mapping/graph_state.h"
#include "server/mapping/last_pass.h"
#include "server/mapping/loop_closer.h"
#include "server/mapping/map_snapshot.h"
#include "server/mapping/merged_map.h"
#include "server/mapping/pruner.h"
#include "shared/config/option_table.h"
#include "shared/formats/g2o.h"
#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/operator.h"

namespace covey {

struct MapperOptions {
  double resolution_m = 0.05;

  void Declare(const OptionTable& table);
};

struct Placement {
  MapId map = 0;
  Pose2 map_from_local;
};

struct MappingCounts {
  int keyframes = 0;
  int submaps = 0;
  int loops_accepted = 0;
  int loops_rejected = 0;
};

struct PlacedKeyframe {
  std::shared_ptr<const Keyframe> keyframe;
  Pose2 map_from_body;
};

class Mapper {
 public:
  explicit Mapper(const MapperOptions& options) : options_(options) {}
  Mapper(const Mapper&) = delete;
  Mapper& operator=(const Mapper&) = delete;

  // The same robot and boot always give the same track.
  TrackId AddTrack(const Hello& hello);

  // Ignores a repeat, and refuses a keyframe that leaves a gap.
  absl::Status AddKeyframe(TrackId track, Keyframe keyframe);
  // For a replay: as `AddKeyframe`, for the first after a `KeyframeGap`.
  absl::Status AddKeyframeAfterGap(TrackId track, Keyframe keyframe);
  uint64_t LastSequence(TrackId track) const;

  // Call with each status. Maps join when robots see one another where these say that they were.
  void Note(TrackId track, const Whereabouts& now) { joiner_.Note(track, now); }
  std::vector<JoinProposal> JoinProposals() const { return joiner_.Proposals(); }

  // Appends the jobs that are due. Their completions refer to this object.
  void Update(std::vector<Job>& jobs);

  // Asks for the last pass, which closes the remaining loops and then frees the keyframes too. Keep calling `Update`
  // until `idle`.
  void RequestLastPass(Coverage coverage = Coverage::kComplete);
  // No job is due or under way.
  bool idle() const;

  // Absent until the track's first keyframe.
  std::optional<Placement> Locate(TrackId track) const;
  std::optional<PlacedKeyframe> LatestKeyframe(TrackId track) const;
  const SubmapFrames& frames() const;
  std::vector<MapId> MapIds() const;
  // As `MapIds`, but a saved map in use is there to be seen before any robot is in it.
  std::vector<MapId> MapsToShow() const { return base_ ? std::vector{base_->about.id} : MapIds(); }
  MappingCounts counts() const;

  // These draw whatever has changed since the last call, so a map that nobody looks at costs nothing. `map` must be
  // one of `MapIds`.
  std::shared_ptr<const MapSnapshot> Snapshot(MapId map);
  MapInfo Describe(MapId map);

  Trajectories TrajectoriesIn(MapId map) const;

  // The submaps that are in the graph, and the measurements between them. A vertex's id is its submap's.
  G2oGraph GraphOf(MapId map) const;

  // The saved map that the robots localise in; null for none. While there is one, it is the only map in `MapIds`, once
  // a robot is in it, and what the robots see is drawn over it.
  void SetBase(std::shared_ptr<const LibraryMap> base);
  const std::shared_ptr<const LibraryMap>& base() const { return base_; }

  // In a survey the saved map is not drawn, so that all of it is explored again.
  void SetSurveying(bool surveying);

  // `map` as it would be saved now.
  FloorPlan PlanOf(MapId map);

  // The maps, shown or not, in which robots have done more than pass through since each was cleared.
  std::vector<MapId> MapsWithWork() const;

  // Draws every map afresh, from the latest keyframes of the `spared` tracks and from whatever comes next. The older
  // submaps leave the graph.
  void Clear(std::span<const TrackId> spared = {});

  // What becomes of the submaps that a robot makes from now on.
  void SetKeeping(TrackId track, Keeping keeping) { pruner_.SetKeeping(track, keeping); }

  // Of the submaps that showed nothing new, each robot's latest are remembered, up to about so many keyframes.
  void LimitPasses(size_t keyframes) { pass_keyframes_ = keyframes; }

  // Greater whenever `State` would return something new, keyframes that extend a submap aside.
  uint64_t state_revision() const;
  GraphState State() const;
  // Call after adding the stored tracks and keyframes, and before `Update`. Submaps newer than `state` follow on from
  // those in it.
  absl::Status Restore(const GraphState& state);

 private:
  absl::Status Add(TrackId track, Keyframe keyframe, bool follows_gap);
  void Forget();

  MapperOptions options_;
  Atlas atlas_;
  LoopCloser closer_{atlas_};
  MapJoiner joiner_{atlas_, closer_};
  LastPass last_pass_{atlas_, closer_, joiner_};
  Pruner pruner_{atlas_};
  std::shared_ptr<const LibraryMap> base_;
  std::shared_ptr<const Underlay> underlay_;
  bool surveying_ = false;
  std::map<MapId, MergedMap> drawings_;
  std::vector<ObstacleSighting> obstacle_log_;  // In the order of arrival, which a replay follows too.
  std::optional<size_t> pass_keyframes_;
  int passes_drawn_ = 0;
  mutable SubmapFrames frames_;  // As the atlas had them at `frames_revision_`.
  mutable uint64_t frames_revision_ = 0;
};

}  // namespace covey
