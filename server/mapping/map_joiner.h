// Joins the maps of robots that did not know where the others started. Two maps are better than one wrong one.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "server/jobs/job.h"
#include "server/mapping/atlas.h"
#include "server/mapping/loop_closer.h"
#include "server/mapping/map_alignment.h"
#include "server/mapping/sightings.h"

namespace covey {

// Two maps that fit together this way. It would be proved, or disproved, if a robot of each came within a metre or two
// of the other, each in view of the other's lidar.
struct JoinProposal {
  MapId a = 0;
  MapId b = 0;
  Pose2 a_from_b;
  int rivals = 0;  // Other ways, about as good, in which they fit.
};

class MapJoiner {
 public:
  MapJoiner(Atlas& atlas, LoopCloser& closer) : atlas_(atlas), closer_(closer) {}

  // While robots drive, maps join only where robots have seen one another, since the part of a building that nobody
  // has seen yet may be the twin of the part that somebody has.
  void Note(TrackId track, const Whereabouts& now);
  // Once there is no more to see, maps also join if they fit in one way only.
  void RequestJoinByShape() { by_shape_due_ = true; }

  // Appends the jobs that are due. Their completions refer to this object.
  void Update(std::vector<Job>& jobs);
  bool idle() const { return !by_shape_due_ && jobs_under_way_ == 0 && proven_.empty(); }
  // Call, while idle, when submaps have been renumbered. The maps are aligned afresh.
  void DropSuspicions() { suspicions_.clear(); }
  int joins() const { return joins_; }
  std::vector<JoinProposal> Proposals() const;

 private:
  using MapPair = std::pair<MapId, MapId>;

  struct Suspicion {
    size_t submaps_searched = 0;
    std::vector<MapAlignment> alignments;  // That no sighting has refuted.
  };

  void Join(const MapAlignment& alignment);
  void AlignByShape(std::vector<Job>& jobs);
  void Watch(std::vector<Job>& jobs);
  std::vector<MapPair> LivePairs() const;

  Atlas& atlas_;
  LoopCloser& closer_;
  Trails trails_;
  std::map<TrackId, double> heard_s_;
  double now_s_ = 0;
  double watched_s_ = 0;
  std::map<MapPair, Suspicion> suspicions_;
  std::vector<MapAlignment> proven_;
  bool by_shape_due_ = false;
  int jobs_under_way_ = 0;
  int joins_ = 0;
};

}  // namespace covey
