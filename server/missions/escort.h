// Drives the robots that are on leave from a mission's work. To these rounds the robots at work are only traffic.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/fleet/roster.h"
#include "server/jobs/job.h"
#include "server/missions/known_floor.h"
#include "server/routing/dispatch.h"

namespace covey {

class Escort {
 public:
  // `zones` and `boundary` are in the frame of `Roster::SiteMap`.
  Escort(const TrafficOptions& traffic, Polygon boundary, std::vector<Polygon> zones);

  // Applies the rounds that have finished. Call what follows only after this has said that none is under way.
  bool Collect(Roster& roster, std::vector<Event>& events);

  // The robot keeps to known floor, which holds no surprises, unless that has no way there.
  void Send(const std::string& robot, const AnchoredPoint& place);
  void Release(const std::string& robot) { trips_.erase(robot); }
  void StartRounds(const Roster& roster, Mapper& mapper, std::vector<Job>& jobs);

  // At any time. Its stage is `kNone` for a robot that has not been sent.
  const Errand& ErrandOf(const std::string& robot) const;
  std::optional<AnchoredPoint> PlaceOf(const std::string& robot) const;

 private:
  struct Trip {
    AnchoredPoint place;
    bool crosses_unknown = false;
    Errand errand{.stage = Errand::Stage::kUnderWay};
  };

  void Apply(Courier& courier, Roster& roster, std::vector<Event>& events);
  Job RoundFor(MapId map, double step_s, const Roster& roster, Mapper& mapper) const;
  Courier CourierOf(const Member& member, const Mapper& mapper) const;

  TrafficOptions traffic_;
  Polygon boundary_;
  std::vector<Polygon> zones_;
  std::map<std::string, Trip> trips_;

  size_t rounds_under_way_ = 0;
  std::shared_ptr<std::vector<Dispatch>> finished_ = std::make_shared<std::vector<Dispatch>>();
  std::optional<double> last_round_s_;
};

// Whether the server can drive the robot to `place` now.
bool CanBeSentTo(const AnchoredPoint& place, const Member& member, const SubmapFrames& frames);

// Whether the body of the robot, which must be located, reaches through the margin of `zone` and into it.
bool IsInZone(const Member& member, const Polygon& zone);

}  // namespace covey
