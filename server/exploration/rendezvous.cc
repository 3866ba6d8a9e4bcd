#include "server/exploration/rendezvous.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace covey {
namespace {

constexpr double kShortTripM = 15;  // A robot that has exploring to do goes no further.
constexpr double kVerdictS = 4;
constexpr double kExcusedM = 5;
constexpr int kTriesOfAFit = 2;
constexpr int kTriesOfTwoMaps = 12;
constexpr double kSameFitM = 1.5;
constexpr double kSameFitRad = 0.2;

bool HaveSameMaps(const JoinProposal& x, const JoinProposal& y) { return x.a == y.a && x.b == y.b; }

bool AreSame(const JoinProposal& x, const JoinProposal& y) {
  return HaveSameMaps(x, y) && Distance(x.a_from_b, y.a_from_b) < kSameFitM &&
         AngleBetween(x.a_from_b, y.a_from_b) < kSameFitRad;
}

// Where `proposal` puts `host` in the map of `guest`, if those are its two maps.
std::optional<Pose2> HostInGuestsMap(const JoinProposal& proposal, const Member& host, const Member& guest) {
  if (!host.available() || !guest.available() || guest.stopped()) return std::nullopt;
  const std::pair maps(guest.placement->map, host.placement->map);
  if (maps == std::pair(proposal.a, proposal.b)) return proposal.a_from_b * host.map_from_body();
  if (maps == std::pair(proposal.b, proposal.a)) return proposal.a_from_b.Inverse() * host.map_from_body();
  return std::nullopt;
}

double DrivenBy(const Member& member) { return member.status ? member.status->distance_m : 0; }

bool IsFloor(const Point2& point, const OccupancyGrid& grid) {
  return grid.ValueOr(grid.layout().CellAt(point), Occupancy::kUnknown) == Occupancy::kFree;
}

Visit VisitTo(const Member& host, const Pose2& map_from_host, const Member& guest, const SubmapFrames& frames) {
  const Capabilities& can = host.hello.capabilities;
  const Point2 side = SeesAllRound(can) ? guest.map_from_body().position() : map_from_host * UnitVector(can.lidar_yaw);
  return {.host = frames.Anchor(guest.placement->map, map_from_host.position()),
          .side = frames.Anchor(guest.placement->map, side),
          .host_radius_m = can.footprint.OuterRadius()};
}

}  // namespace

void Rendezvous::Update(const std::set<MapId>& maps, Roster& roster, Mapper& mapper,
                        std::map<std::string, Duty>& duties) {
  if (meeting_) Follow(roster, mapper, duties[meeting_->guest]);
  if (meeting_) return;
  meeting_ = Choose(maps, roster, mapper);
  if (meeting_) duties[meeting_->guest].visit = meeting_->visit;
}

std::optional<Rendezvous::Meeting> Rendezvous::Choose(const std::set<MapId>& maps, const Roster& roster,
                                                      Mapper& mapper) const {
  std::optional<Meeting> nearest;
  double least_m = std::numeric_limits<double>::infinity();
  const auto consider = [&](const JoinProposal& proposal, const Member& host, const Member& guest) {
    const std::optional<Pose2> map_from_host = HostInGuestsMap(proposal, host, guest);
    if (!map_from_host || !maps.contains(guest.placement->map)) return;
    const double apart_m = Distance(*map_from_host, guest.map_from_body());
    if (apart_m >= least_m || (apart_m > kShortTripM && guest.goal)) return;
    if (!IsFloor(map_from_host->position(), mapper.Snapshot(guest.placement->map)->grid)) return;
    nearest = {proposal, host.hello.robot, guest.hello.robot, VisitTo(host, *map_from_host, guest, mapper.frames())};
    least_m = apart_m;
  };
  for (const JoinProposal& proposal : mapper.JoinProposals()) {
    if (!MayTry(proposal)) continue;
    for (const auto& [name, guest] : roster.members()) {
      if (excused_until_m_.contains(name) && DrivenBy(guest) < excused_until_m_.at(name)) continue;
      for (const auto& entry : roster.members()) consider(proposal, entry.second, guest);
    }
  }
  return nearest;
}

bool Rendezvous::MayTry(const JoinProposal& proposal) const {
  const auto tries = [&](auto is_like) {
    return std::ranges::count_if(tried_, [&](const JoinProposal& tried) { return is_like(tried, proposal); });
  };
  return tries(AreSame) < kTriesOfAFit && tries(HaveSameMaps) < kTriesOfTwoMaps;
}

void Rendezvous::Follow(Roster& roster, const Mapper& mapper, Duty& guest) {
  Meeting& meeting = *meeting_;
  const double now_s = roster.now_s();
  const auto& members = roster.members();
  if (guest.visit && !std::exchange(meeting.set_out, true)) tried_.push_back(meeting.proposal);
  if (!meeting.set_out) excused_until_m_[meeting.guest] = DrivenBy(members.at(meeting.guest)) + kExcusedM;
  if (!guest.visit && !meeting.over_s) meeting.over_s = now_s;

  const bool in_question = HostInGuestsMap(meeting.proposal, members.at(meeting.host), members.at(meeting.guest)) &&
                           std::ranges::any_of(mapper.JoinProposals(), [&](const JoinProposal& proposal) {
                             return AreSame(proposal, meeting.proposal);
                           });
  if (in_question && meeting.set_out && now_s < meeting.over_s.value_or(now_s) + kVerdictS) return;
  if (guest.visit) roster.Recall(meeting.guest);
  guest.visit.reset();
  meeting_.reset();
}

}  // namespace covey
