#include "server/exploration/touring.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <utility>

#include "server/exploration/goals.h"
#include "server/exploration/tour_board.h"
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
constexpr double kAroundPeekM = 12;  // Of roads.
// In a larger team some robot needs a goal in nearly every round, and all would wait for a plan for all.
constexpr size_t kLargestTeamToReplanFor = 12;
constexpr size_t kStopsToCarryOn = 3;
constexpr int kDiversionsInRound = 4;  // Each takes a route, and robots with no goal wait for the round to end.
constexpr double kMovedStopM = 2.5;    // A frontier further than this from a stop is another.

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

ToursByRobot AnchorTours(std::span<const Itinerary> itineraries, std::span<const Tourist> tourists,
                         const Prospects& prospects, const MapSnapshot& map) {
  ToursByRobot tours;
  for (size_t robot = 0; robot < tourists.size(); ++robot) {
    std::vector<AnchoredPoint>& tour = tours[tourists[robot].robot.name];
    for (const int index : itineraries[robot].openings) {
      tour.push_back(map.frames.Anchor(map.id, prospects.openings[index].front()));
    }
  }
  return tours;
}

bool IsRefused(const Frontier& frontier, const Tourist& tourist) {
  return std::ranges::any_of(tourist.refused, [&](const Point2& point) { return IsOn(frontier.points, point); });
}

class Guide {
 public:
  Guide(Round& round, const AttemptHistory& history, const ExplorationOptions& options, const TrafficOptions& traffic)
      : round_(round), frames_(round.map->frames), history_(history), options_(options), traffic_(traffic) {}

  void Run(std::span<Scout* const> scouts, std::span<const Frontier> frontiers) {
    FindOpenings(frontiers);
    const std::vector<Tourist> tourists = TouristsOf(scouts);
    const std::vector<Itinerary> itineraries =
        PlanItineraries(tourists, prospects_, round_.survey.sketch, options_.lookahead, round_.seed);
    for (size_t index = 0; index < scouts.size(); ++index) Follow(itineraries[index], tourists[index], *scouts[index]);
    round_.open_frontiers = static_cast<int>(prospects_.openings.size());
  }

  // As `Run`, but in a job of its own, which leaves the tours in `board`.
  Job RunLater(std::span<Scout* const> scouts, std::span<const Frontier> frontiers, std::shared_ptr<TourBoard> board) {
    FindOpenings(frontiers);
    round_.open_frontiers = static_cast<int>(prospects_.openings.size());
    auto run = [tourists = TouristsOf(scouts), prospects = std::move(prospects_), sketch = round_.survey.sketch,
                options = options_.lookahead, seed = round_.seed, map = round_.map, board = std::move(board)] {
      board->Post(AnchorTours(PlanItineraries(tourists, prospects, sketch, options, seed), tourists, prospects, *map));
      return Completion([] {});
    };
    return {.kind = "tours", .run = std::move(run)};
  }

  // Sends the robot to the next stop of the tour that it has, or failing that to the nearest frontier.
  void CarryOn(Scout& scout, std::span<const Frontier> frontiers) {
    const Tourist tourist = TouristOf(scout);
    std::vector<const Frontier*> left;
    for (const Frontier& frontier : frontiers) left.push_back(&frontier);
    Itinerary itinerary;
    const auto add_nearest = [&](const Point2& place, double within_m) {
      const auto metres_to = [&](const Frontier* frontier) { return (frontier->points.front() - place).norm(); };
      while (!left.empty()) {
        const auto nearest = std::ranges::min_element(left, {}, metres_to);
        if (metres_to(*nearest) > within_m) return;
        const size_t index = prospects_.openings.size();
        if (!IsRefused(**nearest, tourist)) FindOpenings({*nearest, 1});
        left.erase(nearest);
        if (prospects_.openings.size() == index) continue;
        itinerary.openings.push_back(static_cast<int>(index));
        return;
      }
    };
    for (const Point2& stop : tourist.tour) add_nearest(stop, kMovedStopM);
    if (scout.goal && itinerary.openings.empty()) return;
    for (size_t stops = itinerary.openings.size(); !scout.goal && stops < kStopsToCarryOn; ++stops) {
      add_nearest(scout.robot.position(), HUGE_VAL);
    }
    Follow(itinerary, tourist, scout);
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

  // Those round the robot and where it is to go, if they lead there. They cost far less than the whole map's.
  std::optional<CostGrid> NearRoads(const Opening& opening, const std::optional<Peek>& peek, const Scout& scout) const {
    const Terrain& terrain = round_.survey.terrain;
    const std::vector<Traveller> fleet = FleetOf(round_);
    const auto round_peek = [&] {
      Eigen::AlignedBox2d box(scout.robot.position());
      box.extend(opening.front()).extend(peek->from).extend(peek->towards);
      return Disc{box.center(), box.sizes().maxCoeff() / 2 + kAroundPeekM};
    };
    CostGrid roads = peek ? RoadsWithin(round_peek(), scout.robot, fleet, terrain, traffic_)
                          : RoadsTowards(opening.front(), scout.robot, fleet, terrain, traffic_);
    const auto is_open = [&](const Point2& point) { return IsOpen(roads, roads.layout().CellAt(point)); };
    if (std::ranges::none_of(opening, is_open)) return std::nullopt;
    return roads;
  }

  Tourist TouristOf(Scout& scout) const {
    Touring& touring = scout.duty.touring;
    if (round_.now_s > touring.refused_until_s) touring.refused.clear();
    return {.robot = scout.robot,
            .target = scout.goal ? std::optional(frames_.Resolve(*scout.duty.target)) : std::nullopt,
            .tour = Resolve(touring.tour),
            .refused = Resolve(touring.refused)};
  }

  std::vector<Tourist> TouristsOf(std::span<Scout* const> scouts) const {
    std::vector<Tourist> tourists;
    for (Scout* scout : scouts) tourists.push_back(TouristOf(*scout));
    return tourists;
  }

  void Follow(const Itinerary& itinerary, const Tourist& tourist, Scout& scout) const {
    Touring& touring = scout.duty.touring;
    const bool was_touring = !std::exchange(touring.tour, {}).empty();
    std::optional<CostGrid> all_roads;
    for (const int index : itinerary.openings) {
      const Opening& opening = prospects_.openings[index];
      const bool is_settled = !touring.tour.empty() || (tourist.target && IsOn(opening, *tourist.target));
      const std::optional<Peek> peek = index == itinerary.openings.front() ? itinerary.peek : std::nullopt;
      const std::optional<CostGrid> near_roads = is_settled ? std::nullopt : NearRoads(opening, peek, scout);
      if (!is_settled && !near_roads && !all_roads) all_roads = RoadsOf(scout, round_, traffic_);
      if (is_settled || Send(opening, peek, near_roads ? *near_roads : *all_roads, scout)) {
        touring.tour.push_back(Anchor(opening.front()));
      } else {
        touring.refused.push_back(Anchor(opening.front()));
        touring.refused_until_s = scout.robot.yielding ? scout.duty.yield_until_s : round_.now_s + kRefusalS;
      }
    }
    if (was_touring && touring.tour.empty()) TakeBackGoal(scout);  // Its stops have gone to others.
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

bool HasTour(const Scout* scout) { return !scout->duty.touring.tour.empty(); }

bool IsBoundFor(std::span<const AnchoredPoint> tour, const Scout& scout, const SubmapFrames& frames) {
  return scout.goal && !tour.empty() &&
         (frames.Resolve(tour.front()) - frames.Resolve(*scout.duty.target)).norm() < kMovedStopM;
}

// Hands out the tours on the board, a few at a time if they change a goal, and has the next planned meanwhile.
void GuideLargeTeam(std::span<Scout* const> scouts, std::span<const Frontier> frontiers, Round& round,
                    const std::function<Guide()>& guide) {
  std::shared_ptr<TourBoard>& board = round.survey.tour_board;
  if (!board) board = std::make_shared<TourBoard>();
  int diversions = 0;
  for (Scout* scout : scouts) {
    std::vector<AnchoredPoint>& tour = scout->duty.touring.tour;
    const bool may_divert = !scout->goal || diversions < kDiversionsInRound;
    std::optional<std::vector<AnchoredPoint>> planned = may_divert ? board->Take(scout->robot.name) : std::nullopt;
    if (!scout->goal) {
      if (planned && !planned->empty()) tour = *std::move(planned);
      if (!tour.empty()) guide().CarryOn(*scout, frontiers);
    } else if (planned) {
      tour = *std::move(planned);
      if (tour.empty()) {  // Its stops have gone to others.
        TakeBackGoal(*scout);
      } else if (!IsBoundFor(tour, *scout, round.map->frames)) {
        guide().CarryOn(*scout, frontiers);
        ++diversions;
      }
    }
  }
  if (round.now_s < round.survey.toured_s + kReplanS || !board->Reserve()) return;
  round.jobs.push_back(guide().RunLater(scouts, frontiers, board));
  round.survey.toured_s = round.now_s;
}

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
  const auto guide = [&] { return Guide(round, history, options, traffic); };
  if (scouts.size() > kLargestTeamToReplanFor && std::ranges::any_of(scouts, HasTour)) {
    GuideLargeTeam(scouts, frontiers, round, guide);
    if (std::ranges::any_of(scouts, HasTour)) return true;
  }
  round.survey.tour_board.reset();
  const bool all_have_goals = std::ranges::all_of(scouts, [](const Scout* scout) { return scout->goal.has_value(); });
  if (!all_have_goals || round.now_s >= round.survey.toured_s + kReplanS) {
    guide().Run(scouts, frontiers);
    round.survey.toured_s = round.now_s;
  }
  return std::ranges::any_of(scouts, HasTour);
}

}  // namespace covey
