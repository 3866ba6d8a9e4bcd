#include "server/exploration/touring.h"

#include <algorithm>
#include <cmath>

#include "server/exploration/goals.h"
#include "server/tours/lookahead.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kReplanS = 1.9;      // Unless a robot needs a goal.
constexpr double kSpareRoomM = 0.05;  // Behind an opening with less there is seldom any floor.
constexpr double kAroundPointM = 0.25;
constexpr double kRefusalS = 10;
constexpr double kSamePeekM = 0.3;
constexpr size_t kPeeksRemembered = 32;
constexpr double kOffRoadM = 0.25;      // How far a place on the sketch may be from the robot's own roads.
constexpr double kRunOnM = 1.5;         // Past a peek, so that the robot has not begun to brake when it has seen.
constexpr double kOnwardCosine = -0.3;  // A sharper turn at a peek saves nothing.
constexpr double kShortestPeekM = 0.5;

double RoomWanted(const Round& round, const TrafficOptions& traffic) {
  double least_m = HUGE_VAL;
  for (const Scout& scout : round.scouts) least_m = std::min(least_m, scout.robot.capabilities.footprint.InnerRadius());
  return least_m + traffic.clearance_m;
}

// Empty if the robot would have to turn back there.
std::vector<Point2> RouteThrough(const Peek& peek, Traveller robot, const CostGrid& roads) {
  const std::optional<Cell> from = NearestOpenCell(roads, peek.from, kOffRoadM);
  const std::optional<Cell> towards = NearestOpenCell(roads, peek.towards, kOffRoadM);
  if (!from || !towards) return {};
  std::vector<Point2> route = RouteTo(roads.layout().CentreOf(*from), robot, roads);
  if (route.empty()) return {};
  const Point2 arrival = (route.back() - route[route.size() - std::min<size_t>(2, route.size())]).normalized();
  robot.map_from_body = Pose2(route.back(), 0);
  const std::vector<Point2> onward = RouteTo(roads.layout().CentreOf(*towards), robot, roads);
  if (onward.size() < 2 || arrival.dot((onward[1] - onward[0]).normalized()) < kOnwardCosine) return {};
  for (size_t corners = 2; corners < onward.size() && LengthOf(std::span(onward).first(corners)) < kRunOnM; ++corners) {
    route.push_back(onward[corners - 1]);
  }
  route.push_back(PointAlong(onward, kRunOnM));
  return LengthOf(route) < kShortestPeekM ? std::vector<Point2>() : route;
}

class Guide {
 public:
  Guide(Round& round, const AttemptHistory& history, const ExplorationOptions& options, const TrafficOptions& traffic)
      : round_(round), frames_(round.map->frames), history_(history), options_(options), traffic_(traffic) {}

  void Run(std::span<Scout* const> scouts, std::span<const Frontier> frontiers) {
    FindOpenings(frontiers);
    std::vector<Tourist> tourists;
    for (Scout* scout : scouts) tourists.push_back(TouristOf(*scout));
    const std::vector<Itinerary> itineraries =
        PlanItineraries(tourists, prospects_, round_.survey.sketch, options_.lookahead, round_.seed);
    for (size_t index = 0; index < scouts.size(); ++index) Follow(itineraries[index], tourists[index], *scouts[index]);
    round_.open_frontiers = static_cast<int>(prospects_.openings.size());
  }

 private:
  AnchoredPoint Anchor(const Point2& point) const { return frames_.Anchor(round_.map->id, point); }

  // Less those that a reboot has left in another map.
  std::vector<Point2> Resolve(std::span<const AnchoredPoint> points) const {
    std::vector<Point2> in_map;
    for (const AnchoredPoint& point : points) {
      if (frames_.MapOf(point) == round_.map->id) in_map.push_back(frames_.Resolve(point));
    }
    return in_map;
  }

  // A point stands for the frontier cells around it, so a tight opening may have its room at one of those.
  void FindOpenings(std::span<const Frontier> frontiers) {
    const Terrain& terrain = round_.survey.terrain;
    const double room_m = RoomWanted(round_, traffic_);
    const auto is_roomy = [&](const Point2& point) {
      return terrain.BoundedRoomAt(terrain.layout().CellAt(point)) >= room_m + kSpareRoomM;
    };
    const auto is_passable = [&](const Point2& point) {
      bool found = false;
      ForEachCell(terrain.layout(), {point, kAroundPointM}, [&](Cell cell) {
        found = found || (terrain.BoundedRoomAt(cell) >= room_m && IsFrontier(cell, terrain, options_.frontiers));
      });
      return found;
    };
    const auto points_of = [&](const Frontier& frontier, const auto& is_fit) {
      Opening opening;
      std::ranges::copy_if(frontier.points, std::back_inserter(opening),
                           [&](const Point2& point) { return is_fit(point) && history_.MayTry("", point); });
      return opening;
    };
    std::vector<Opening> tight;
    for (const Frontier& frontier : frontiers) {
      if (Opening roomy = points_of(frontier, is_roomy); !roomy.empty()) {
        prospects_.openings.push_back(std::move(roomy));
      } else if (Opening passable = points_of(frontier, is_passable); !passable.empty()) {
        tight.push_back(std::move(passable));
      }
    }
    prospects_.roomy = prospects_.openings.size();
    prospects_.known_m2 = round_.map->free_m2;
    std::ranges::move(tight, std::back_inserter(prospects_.openings));
  }

  Tourist TouristOf(Scout& scout) const {
    Touring& touring = scout.duty.touring;
    if (round_.now_s > touring.refused_until_s) touring.refused.clear();
    return {.robot = scout.robot,
            .target = scout.goal ? std::optional(frames_.Resolve(*scout.duty.target)) : std::nullopt,
            .tour = Resolve(touring.tour),
            .refused = Resolve(touring.refused)};
  }

  void Follow(const Itinerary& itinerary, const Tourist& tourist, Scout& scout) const {
    Touring& touring = scout.duty.touring;
    const bool was_touring = !std::exchange(touring.tour, {}).empty();
    std::optional<CostGrid> roads;
    for (const int index : itinerary.openings) {
      const Opening& opening = prospects_.openings[index];
      const bool is_settled = !touring.tour.empty() || (tourist.target && IsOn(opening, *tourist.target));
      if (!is_settled && !roads) roads = RoadsOf(scout, round_, traffic_);
      const std::optional<Peek> peek = index == itinerary.openings.front() ? itinerary.peek : std::nullopt;
      if (is_settled || Send(opening, peek, *roads, scout)) {
        touring.tour.push_back(Anchor(opening.front()));
      } else {
        touring.refused.push_back(Anchor(opening.front()));
        touring.refused_until_s = scout.robot.yielding ? scout.duty.yield_until_s : round_.now_s + kRefusalS;
      }
    }
    if (!was_touring || !touring.tour.empty()) return;
    // Its stops have gone to others.
    scout.goal.reset();
    scout.robot.route.clear();
  }

  bool Send(const Opening& opening, const std::optional<Peek>& peek, const CostGrid& roads, Scout& scout) const {
    const std::optional<View> view =
        FindView({.points = opening}, scout.robot, roads, round_.survey.terrain, history_, options_.frontiers);
    if (!view) return false;
    std::vector<AnchoredPoint>& in_vain = scout.duty.touring.peeked_in_vain;
    if (in_vain.size() > kPeeksRemembered) in_vain.erase(in_vain.begin());
    const auto is_here = [&](const Point2& point) { return (point - view->target).norm() < kSamePeekM; };
    std::vector<Point2> route;
    if (peek && std::ranges::none_of(Resolve(in_vain), is_here)) route = RouteThrough(*peek, scout.robot, roads);
    if (route.empty()) {
      SendToView(*view, roads, scout, round_);
      return true;
    }
    SendAlong(std::move(route), std::nullopt, scout, round_);
    scout.duty.target = Anchor(view->target);
    scout.duty.touring.is_peeking = true;
    return true;
  }

  Round& round_;
  const SubmapFrames& frames_;
  const AttemptHistory& history_;
  const ExplorationOptions& options_;
  const TrafficOptions& traffic_;
  Prospects prospects_;
};

}  // namespace

void UpdateSketch(Round& round, std::span<const Tile> changed, const TrafficOptions& traffic) {
  if (!round.scouts.empty()) round.survey.sketch.Update(round.survey.terrain, changed, RoomWanted(round, traffic));
}

bool FollowTours(Round& round, std::span<const Frontier> frontiers, const AttemptHistory& history,
                 const ExplorationOptions& options, const TrafficOptions& traffic) {
  std::vector<Scout*> scouts;
  for (Scout& scout : round.scouts) {
    const bool has_other_work = scout.goal && !scout.duty.target;
    if (scout.available && !has_other_work) scouts.push_back(&scout);
  }
  const bool all_have_goals = std::ranges::all_of(scouts, [](const Scout* scout) { return scout->goal.has_value(); });
  if (!all_have_goals || round.now_s >= round.survey.toured_s + kReplanS) {
    Guide(round, history, options, traffic).Run(scouts, frontiers);
    round.survey.toured_s = round.now_s;
  }
  return std::ranges::any_of(scouts, [](const Scout* scout) { return !scout->duty.touring.tour.empty(); });
}

}  // namespace covey
