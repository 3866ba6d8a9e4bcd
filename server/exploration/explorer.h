// Exploration for the length of one mission. It starts a round of planning for each map that has robots in it, hands
// the goals that come back to the roster, and says when nothing is left.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "server/exploration/coverage.h"
#include "server/exploration/rendezvous.h"
#include "server/exploration/round.h"
#include "server/exploration/vigil.h"
#include "server/fleet/roster.h"
#include "server/jobs/job.h"
#include "server/mapping/mapper.h"

namespace covey {

class Explorer {
 public:
  enum class Outlook : uint8_t {
    kExploring,
    kNothingLeft,
    kCovered,  // The coverage target is met.
    kNoFloor,  // For a long time, the robots have seen no floor to explore.
    kNoRobot,  // There is work left, and for a long time no robot to do it.
  };

  // A boundary and keep-out zones are in the frame of `Roster::SiteMap`. Robots in other maps wait until theirs joins
  // that one, since nobody can say where those are for them.
  Explorer(const ExplorationOptions& options, const TrafficOptions& traffic, const MissionSpec& spec, uint64_t seed);
  // With only a boundary, which is empty for none.
  Explorer(const ExplorationOptions& options, const TrafficOptions& traffic, Polygon boundary, uint64_t seed);

  // Applies the rounds that have finished, and appends the jobs of those that are due. The jobs may outlive this.
  void Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events);

  // Withdraws the outlook until one more round has seen the map as it is now.
  void LookAgain();

  Outlook outlook() const { return outlook_; }
  const Vigil& vigil() const { return vigil_; }
  int goals_given() const { return goals_given_; }
  int open_frontiers() const;
  double explored_m2() const;
  // The frontiers of the last rounds, in every map that has had one.
  std::vector<LeftFrontier> LeftFrontiers() const;
  // The RRTs as the last round in `map` left them, the global one first.
  std::span<const Tree> TreesIn(MapId map) const;

 private:
  struct MapState {
    Survey survey;
    std::vector<LeftFrontier> frontiers;
    int open_frontiers = 0;
    double explored_m2 = 0;
    std::vector<Tree> trees;  // Copies to be looked at, since a round has the trees themselves for much of the time.
  };

  std::set<MapId> MapsToExplore(const Roster& roster, const Mapper& mapper) const;
  void Apply(Round& round, Roster& roster, std::vector<Event>& events);
  void Judge(const std::vector<Round>& rounds, const Roster& roster, Mapper& mapper);
  bool IsRoundDue(const Roster& roster) const;
  Round Prepare(MapId map, const Roster& roster, Mapper& mapper);
  Job JobFor(Round round) const;
  bool IsCovered() const;

  ExplorationOptions options_;
  TrafficOptions traffic_;
  Polygon boundary_;
  std::vector<Polygon> zones_;
  std::optional<double> coverage_m2_;
  std::optional<double> coverage_share_;
  Vigil vigil_;
  Rendezvous rendezvous_;
  std::mt19937_64 seeds_;

  // A round takes away what it needs of these three, and brings it back.
  Findings findings_;
  std::map<std::string, Duty> duties_;
  std::map<MapId, MapState> maps_;

  size_t rounds_under_way_ = 0;
  std::shared_ptr<std::vector<Round>> finished_ = std::make_shared<std::vector<Round>>();
  std::shared_ptr<std::map<MapId, FloorTally>> tallies_ = std::make_shared<std::map<MapId, FloorTally>>();
  std::optional<double> last_round_s_;
  std::map<std::string, uint64_t> judged_goals_;  // Of each robot, the last whose end a round was shown.
  std::optional<double> idle_since_s_;
  int goals_given_ = 0;
  Outlook outlook_ = Outlook::kExploring;
};

}  // namespace covey
