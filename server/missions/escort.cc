#include "server/missions/escort.h"

#include <algorithm>
#include <set>
#include <utility>

#include "server/exploration/vigil.h"
#include "server/missions/couriers.h"
#include "shared/geometry/zone.h"
#include "shared/messages/keep_out.h"

namespace covey {
namespace {

constexpr double kEscortPeriodS = 0.5;

}  // namespace

bool CanBeSentTo(const AnchoredPoint& place, const Member& member, const SubmapFrames& frames) {
  return member.reachable() && member.halt() != Halt::kSensorSilent && member.status->battery.value_or(1) > 0 &&
         frames.MapOf(place) == member.placement->map;
}

bool IsInZone(const Member& member, const Polygon& zone) {
  const Footprint& footprint = member.hello.capabilities.footprint;
  const Polygon in_body = Transform(member.map_from_body().Inverse(), zone);
  const auto is_deep_under = [&](const Point2& point) { return footprint.DistanceTo(point) < -kKeepOutMarginM; };
  return Contains(in_body, Point2::Zero()) ||
         std::ranges::any_of(PointsAlongEdges(in_body, Point2::Zero(), footprint.OuterRadius(), kKeepOutMarginM / 2),
                             is_deep_under);
}

Escort::Escort(const TrafficOptions& traffic, Polygon boundary, std::vector<Polygon> zones)
    : traffic_(traffic), boundary_(std::move(boundary)), zones_(std::move(zones)) {}

void Escort::Send(const std::string& robot, const AnchoredPoint& place) { trips_[robot] = {.place = place}; }

const Errand& Escort::ErrandOf(const std::string& robot) const {
  static const Errand kNoErrand;
  const auto trip = trips_.find(robot);
  return trip == trips_.end() ? kNoErrand : trip->second.errand;
}

std::optional<AnchoredPoint> Escort::PlaceOf(const std::string& robot) const {
  const auto trip = trips_.find(robot);
  return trip == trips_.end() ? std::nullopt : std::optional(trip->second.place);
}

bool Escort::Collect(Roster& roster, std::vector<Event>& events) {
  if (finished_->size() < rounds_under_way_) return false;
  for (Dispatch& dispatch : *finished_) {
    events.insert(events.end(), dispatch.events.begin(), dispatch.events.end());
    for (Courier& courier : dispatch.couriers) {
      if (courier.available) Apply(courier, roster, events);
    }
  }
  finished_->clear();
  rounds_under_way_ = 0;
  return true;
}

void Escort::Apply(Courier& courier, Roster& roster, std::vector<Event>& events) {
  const std::string& name = courier.robot.name;
  const Member& member = roster.members().at(name);
  if (member.hello.boot != courier.boot || !member.reachable()) return;
  Trip& trip = trips_.at(name);
  const bool has_just_failed =
      courier.errand.stage == Errand::Stage::kFailed && trip.errand.stage != Errand::Stage::kFailed;
  trip.errand = std::move(courier.errand);
  if (has_just_failed && !trip.crosses_unknown) {
    trip = {.place = trip.place, .crosses_unknown = true};
  } else if (has_just_failed) {
    events.push_back({.robot = name, .kind = "goal_failed", .message = trip.errand.reason});
    roster.GiveUp(name, trip.errand.failure);
  }
  HandOverGoal(courier, roster);
}

void Escort::StartRounds(const Roster& roster, Mapper& mapper, std::vector<Job>& jobs) {
  const double step_s = roster.now_s() - last_round_s_.value_or(roster.now_s());
  if (last_round_s_ && step_s < kEscortPeriodS) return;
  last_round_s_ = roster.now_s();
  std::set<MapId> maps;
  for (const auto& [name, trip] : trips_) {
    const Member& member = roster.members().at(name);
    if (CanBeSentTo(trip.place, member, mapper.frames())) maps.insert(member.placement->map);
  }
  for (const MapId map : maps) jobs.push_back(RoundFor(map, std::min(step_s, Vigil::kLongestStepS), roster, mapper));
  rounds_under_way_ = maps.size();
}

Job Escort::RoundFor(MapId map, double step_s, const Roster& roster, Mapper& mapper) const {
  const bool is_site = map == roster.SiteMap(mapper);
  auto dispatch = std::make_shared<Dispatch>(Dispatch{.map = mapper.Snapshot(map), .step_s = step_s});
  if (is_site) dispatch->boundary = boundary_;
  std::vector<Polygon> zones = is_site ? zones_ : std::vector<Polygon>();
  std::vector<Disc> ends;
  bool crosses_unknown = false;
  for (const auto& entry : roster.members()) {
    const Member& member = entry.second;
    if (!member.located() || member.placement->map != map) continue;
    const Courier& courier = dispatch->couriers.emplace_back(CourierOf(member, mapper));
    if (!courier.available || courier.errand.stage != Errand::Stage::kUnderWay) continue;
    // A zone that a robot is leaving may not shut it in.
    std::erase_if(zones, [&](const Polygon& zone) { return IsInZone(member, zone); });
    ends.push_back({courier.robot.position(), courier.robot.radius_m()});
    ends.push_back({courier.destination, courier.robot.radius_m()});
    crosses_unknown = crosses_unknown || trips_.at(entry.first).crosses_unknown;
  }
  if (crosses_unknown) ends.clear();
  return RoutingJob(std::move(dispatch), std::move(ends), std::move(zones), traffic_, finished_);
}

Courier Escort::CourierOf(const Member& member, const Mapper& mapper) const {
  const auto trip = trips_.find(member.hello.robot);
  const bool available = trip != trips_.end() && CanBeSentTo(trip->second.place, member, mapper.frames());
  Courier courier = CourierFor(member, available, mapper);
  if (!courier.available) return courier;
  courier.destination = mapper.frames().Resolve(trip->second.place);
  courier.errand = trip->second.errand;
  return courier;
}

}  // namespace covey
