#include "server/tours/lookahead.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "server/tours/way_graph.h"

namespace covey {
namespace {

constexpr size_t kNodeBudget = 300'000;  // For all the searches from openings, and again for those from robots.
constexpr float kNeverS = 3000;
constexpr double kSlowestMps = 0.05;
constexpr double kTurnOverhead = 1.8;  // A turn takes this much longer than at the top rate, with braking.
constexpr double kOnOpeningM = 0.5;
constexpr double kLongestOpeningM = 4;
constexpr double kSameStopM = 2.5;  // A frontier that has moved less than this keeps its place in a tour.

// What an opening promises takes this much driving to see.
constexpr double kWorkMPerM2 = 0.3;
constexpr double kStopS = 1;
constexpr double kWorkToShareS = 5;  // For each such stretch of work behind an opening, one more robot may follow.
constexpr int kMostSharers = 4;

// The cost of a second's delay to every stop, to a team's most promising ones, and to the largest of the leftovers.
constexpr double kHasteToAll = 0.5;
constexpr double kHasteToPromise = 0.3;
constexpr double kHasteToLeftovers = 0.5;

constexpr double kThriftInMainWork = 0.15;
constexpr double kThriftInLeftovers = 0.9;

// The detour that is worth making so as not to put off a square metre. It grows with the promise, since a robot that
// must come back for a wing has lost far more than one that skipped a corner.
constexpr double kDetourSPerM2 = 15;
constexpr double kRiskPerM2 = 0.2;
constexpr double kSecondCare = 4;

constexpr size_t kPeeksAhead = 3;
constexpr double kWorthRushingM2 = 10;  // One of a team drives straight at so much promise.
constexpr double kLeastPeekFov = Radians(240);

std::vector<Point2> PlacesOf(std::span<const Opening> openings, std::span<const Tourist> tourists) {
  std::vector<Point2> places;
  for (const Opening& opening : openings) places.push_back(opening.front());
  for (const Tourist& tourist : tourists) places.push_back(tourist.robot.position());
  return places;
}

double SpeedOf(const Tourist& tourist) { return std::max(tourist.robot.capabilities.max_speed_mps, kSlowestMps); }

// A tour problem, and what its rows and columns stand for.
struct Posed {
  TourProblem problem;
  std::vector<int> robots;
  std::vector<int> openings;  // One may have several stops.
};

class TourPlanner {
 public:
  TourPlanner(std::span<const Tourist> tourists, const Prospects& prospects, const Sketch& sketch,
              const LookaheadOptions& options)
      : tourists_(tourists),
        openings_(prospects.openings),
        sketch_(sketch),
        options_(options),
        graph_(sketch, PlacesOf(openings_, tourists)),
        hidden_(EstimateHiddenFloor(openings_.first(prospects.roomy), sketch)),
        between_m_(openings_.size()) {
    hidden_.resize(openings_.size());
    for (size_t robot = 0; robot < tourists.size(); ++robot) {
      speed_mps_ += SpeedOf(tourists[robot]) / static_cast<double>(tourists.size());
      from_robot_s_.push_back(SecondsFrom(robot));
    }
    for (size_t opening = 0; opening < openings_.size(); ++opening) {
      if (std::ranges::all_of(from_robot_s_, [&](const auto& seconds) { return seconds[opening] >= kNeverS; })) {
        continue;
      }
      (opening < prospects.roomy ? roomy_ : tight_).push_back(static_cast<int>(opening));
    }
  }

  // Robots that one plan leaves idle share out what it put off: first the larger nooks, and then all the rest.
  Tours Plan(double known_m2, uint64_t seed) {
    std::vector<int> robots(tourists_.size());
    std::iota(robots.begin(), robots.end(), 0);
    std::vector<int> left = roomy_;
    Tours tours(tourists_.size());
    for (const double care : {1.0, kSecondCare}) {
      Solve(PoseMainWork(robots, left, options_.put_off_share * known_m2 / care, care), seed, tours);
      std::vector<bool> is_toured(openings_.size());
      for (const Tour& tour : tours) {
        for (const int opening : tour) is_toured[opening] = true;
      }
      std::erase_if(left, [&](int opening) { return is_toured[opening]; });
      std::erase_if(robots, [&](int robot) { return !tours[robot].empty(); });
      if (robots.empty()) return tours;
    }
    left.insert(left.end(), tight_.begin(), tight_.end());
    Solve(PoseLeftovers(robots, left), seed, tours);
    return tours;
  }

  std::optional<Peek> PeekFor(const Tourist& tourist, const Tour& tour) const {
    const Capabilities& robot = tourist.robot.capabilities;
    if (tour.empty() || robot.lidar_fov < kLeastPeekFov || robot.min_turn_radius_m > 0) return std::nullopt;
    if (tourist.target && IsOn(openings_[tour.front()], *tourist.target)) return std::nullopt;
    std::vector<Sight> sights;
    for (const int opening : tour) {
      const HiddenFloor& hidden = hidden_[opening];
      sights.push_back({openings_[opening].front(), hidden.behind});
      if (sights.size() > kPeeksAhead || (tourists_.size() > 1 && hidden.promise_m2 > kWorthRushingM2)) break;
    }
    return PlanPeek(tourist.robot, sights, sketch_);
  }

 private:
  std::vector<float> SecondsFrom(size_t robot) const {
    const Tourist& tourist = tourists_[robot];
    const double turn_rate_rps = tourist.robot.capabilities.max_turn_rate_rps;
    // Which way a robot was parked should not decide which way it sets out.
    const bool is_parked = tourist.robot.standing && tourist.tour.empty();
    const double turn_m = turn_rate_rps > 0 && !is_parked ? kTurnOverhead * SpeedOf(tourist) / turn_rate_rps : 0;
    const std::vector<float> metres = graph_.MetresFrom(openings_.size() + robot, kNodeBudget / tourists_.size(),
                                                        tourist.robot.map_from_body.yaw(), turn_m);
    std::vector<float> seconds(openings_.size(), kNeverS);
    for (size_t index = 0; index < openings_.size(); ++index) {
      const auto is_on = [&](const Point2& point) { return IsOn(openings_[index], point); };
      if (std::ranges::any_of(tourist.refused, is_on)) continue;
      const double disloyalty_s = tourist.target && !is_on(*tourist.target) ? options_.loyalty_s : 0;
      seconds[index] = std::min(static_cast<float>(metres[index] / SpeedOf(tourist) + disloyalty_s), kNeverS);
    }
    return seconds;
  }

  // `care` multiplies the price of putting a stop off.
  Posed PoseMainWork(std::span<const int> robots, std::span<const int> openings, double may_put_off_m2, double care) {
    const auto team = static_cast<double>(robots.size());
    double all_squared = 1e-9;
    for (const int opening : openings) all_squared += std::pow(hidden_[opening].promise_m2, 2);
    Posed posed{.problem = {.may_put_off_m2 = static_cast<float>(may_put_off_m2), .thrift = kThriftInMainWork}};
    for (const int opening : openings) {
      const HiddenFloor& hidden = hidden_[opening];
      const double work_s = kWorkMPerM2 * hidden.promise_m2 / speed_mps_;
      const double sharers = std::clamp(std::ceil(work_s / kWorkToShareS), 1.0, std::min<double>(team, kMostSharers));
      // The sooner a team finds how far the building goes, the better it can share it out. One robot gains nothing.
      const double haste = kHasteToAll / static_cast<double>(openings.size()) +
                           kHasteToPromise * (1 - 1 / team) * std::pow(hidden.promise_m2, 2) / all_squared;
      const double put_off_s = care * kDetourSPerM2 * hidden.likely_m2 * (1 + kRiskPerM2 * hidden.promise_m2) / team;
      const TourStop stop{.work_s = static_cast<float>(kStopS + work_s / sharers),
                          .haste = static_cast<float>(haste / sharers),
                          .put_off_s = sharers > 1 ? kNeverS : static_cast<float>(put_off_s),
                          .floor_m2 = static_cast<float>(hidden.likely_m2)};
      posed.problem.stops.insert(posed.problem.stops.end(), static_cast<size_t>(sharers), stop);
      posed.openings.insert(posed.openings.end(), static_cast<size_t>(sharers), opening);
    }
    return WithTravel(std::move(posed), robots);
  }

  Posed PoseLeftovers(std::span<const int> robots, std::span<const int> openings) {
    double all_m2 = 1e-9;
    for (const int opening : openings) all_m2 += hidden_[opening].likely_m2;
    Posed posed{.problem = {.thrift = kThriftInLeftovers}, .openings = {openings.begin(), openings.end()}};
    for (const int opening : openings) {
      posed.problem.stops.push_back(
          {.work_s = static_cast<float>(kStopS),
           .haste = static_cast<float>(kHasteToLeftovers * hidden_[opening].likely_m2 / all_m2),
           .put_off_s = kNeverS});
    }
    return WithTravel(std::move(posed), robots);
  }

  Posed WithTravel(Posed posed, std::span<const int> robots) {
    const auto stops = static_cast<int>(posed.openings.size());
    posed.robots = {robots.begin(), robots.end()};
    TourProblem& problem = posed.problem;
    problem.from_robot_s = Grid<float>({.width = stops, .height = static_cast<int>(robots.size())});
    problem.between_s = Grid<float>({.width = stops, .height = stops});
    const auto pace = static_cast<float>(1 / speed_mps_);
    for (int from = 0; from < stops; ++from) {
      const int opening = posed.openings[from];
      if (between_m_[opening].empty()) between_m_[opening] = graph_.MetresFrom(opening, kNodeBudget / stops);
      for (int row = 0; row < problem.from_robot_s.height(); ++row) {
        problem.from_robot_s[{from, row}] = from_robot_s_[robots[row]][opening];
      }
      for (int to = 0; to < stops; ++to) {
        problem.between_s[{to, from}] = std::min(between_m_[opening][posed.openings[to]] * pace, kNeverS);
      }
    }
    return posed;
  }

  // The last tours, with each stop moved to the nearest that there is now.
  Tours CarriedOver(const Posed& posed) const {
    std::vector<Point2> places;
    for (const int opening : posed.openings) places.push_back(openings_[opening].front());
    Tours tours(posed.robots.size());
    for (size_t row = 0; row < tours.size(); ++row) {
      for (const Point2& before : tourists_[posed.robots[row]].tour) {
        const auto now =
            std::ranges::min_element(places, {}, [&](const Point2& place) { return (place - before).squaredNorm(); });
        if ((*now - before).norm() > kSameStopM) continue;
        tours[row].push_back(static_cast<int>(now - places.begin()));
        *now = Point2::Constant(HUGE_VAL);
      }
    }
    return tours;
  }

  // Sets the tours of the problem's robots, as openings.
  void Solve(const Posed& posed, uint64_t seed, Tours& tours) const {
    if (posed.openings.empty()) return;
    const Tours solved = ImproveTours(posed.problem, CarriedOver(posed), seed);
    for (size_t row = 0; row < solved.size(); ++row) {
      for (const int stop : solved[row]) tours[posed.robots[row]].push_back(posed.openings[stop]);
    }
  }

  std::span<const Tourist> tourists_;
  std::span<const Opening> openings_;
  const Sketch& sketch_;
  const LookaheadOptions& options_;
  WayGraph graph_;
  std::vector<HiddenFloor> hidden_;
  double speed_mps_ = 0;  // The team's mean.
  std::vector<std::vector<float>> from_robot_s_;
  std::vector<std::vector<float>> between_m_;  // Each row is filled when it is first needed.
  std::vector<int> roomy_;                     // The openings that some robot can reach.
  std::vector<int> tight_;
};

}  // namespace

void LookaheadOptions::Declare(const OptionTable& table) {
  table.Add("put_off_share", put_off_share, 0, 1,
            "Nooks that are out of the way are left until last, up to this share of the floor.");
  table.Add("loyalty_s", loyalty_s, 0, 600, "A robot changes its goal only for a plan that saves it this much.");
}

bool IsOn(const Opening& opening, const Point2& point) {
  const auto is_within = [&](const Point2& own, double metres) {
    return (own - point).squaredNorm() < metres * metres;
  };
  return is_within(opening.front(), kLongestOpeningM) &&
         std::ranges::any_of(opening, [&](const Point2& own) { return is_within(own, kOnOpeningM); });
}

std::vector<Itinerary> PlanItineraries(std::span<const Tourist> tourists, const Prospects& prospects,
                                       const Sketch& sketch, const LookaheadOptions& options, uint64_t seed) {
  std::vector<Itinerary> itineraries(tourists.size());
  if (prospects.openings.empty() || tourists.empty()) return itineraries;
  TourPlanner planner(tourists, prospects, sketch, options);
  const Tours tours = planner.Plan(prospects.known_m2, seed);
  for (size_t robot = 0; robot < tourists.size(); ++robot) {
    itineraries[robot] = {tours[robot], planner.PeekFor(tourists[robot], tours[robot])};
  }
  return itineraries;
}

}  // namespace covey
