// Keeps the graph from growing while robots go over floor that it holds already.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "server/jobs/job.h"
#include "server/mapping/atlas.h"
#include "server/mapping/map_snapshot.h"
#include "server/mapping/renumbering.h"

namespace covey {

// Which of a robot's submaps stay in the graph.
enum class Keeping : uint8_t {
  kAll,
  kChanges,   // Those that show new floor, or a change at a place that has only a few submaps.
  kNewFloor,  // Those that show new floor.
};

class Pruner {
 public:
  explicit Pruner(Atlas& atlas) : atlas_(atlas) {}

  void SetKeeping(TrackId track, Keeping keeping);

  // Whether `next` begins a submap that will be judged, against the map as it is before it.
  bool WantsMapBefore(TrackId track, const Keyframe& next) const;
  // Call for each new submap. With no map `before`, it is kept.
  void Begin(SubmapId submap, std::shared_ptr<const MapSnapshot> before);

  // Appends a job to judge each submap that has closed. Their completions refer to this object.
  void Update(std::vector<Job>& jobs);

  // It is to be retired whatever it shows.
  void Condemn(SubmapId submap) { condemned_.insert(submap); }

  bool HasVerdicts() const { return !redundant_.empty() || !condemned_.empty(); }
  // Retires submaps. No job that reads the atlas's loops may be under way.
  void Prune();

  bool judging() const;
  // Call straight after `Prune`, and not while `judging`.
  void Follow(const Renumbering& ids) { RenumberKeys(ids, trials_); }

  bool HasKept(MapId map) const;

 private:
  struct Trial {
    std::shared_ptr<const MapSnapshot> before;  // Null once its job has begun.
    Keeping keeping = Keeping::kAll;
  };

  bool IsOpen(SubmapId submap) const { return atlas_.tracks[atlas_.submaps[submap].track].submaps.back() == submap; }
  void EndTrialsOfEarlierBoots(const Track& track);
  bool IsKept(SubmapId submap) const;
  bool IsCrowded(SubmapId submap) const;
  std::optional<SubmapId> HostFor(SubmapId submap) const;

  Atlas& atlas_;
  std::map<TrackId, Keeping> keeping_;
  std::map<SubmapId, Trial> trials_;
  std::set<SubmapId> redundant_;
  std::set<SubmapId> condemned_;
};

}  // namespace covey
