#include "agent/car/route_search.h"

#include <array>
#include <utility>

#include "agent/car/known_floor.h"
#include "agent/car/people.h"

namespace covey {
namespace {

constexpr double kRoomyMarginCells = 2.1;
constexpr double kTightMarginCells = 1.2;
constexpr int kExpansionsInAStep = 350;
constexpr int kExpansionsAtFirst = 100;  // The step that begins an attempt has its maps to make too.
constexpr int kExpansionsInAnAttempt = 7000;

OccupancyGrid FloorWithPeople(const Situation& situation, const CarShape& car) {
  OccupancyGrid floor = FloorAround(situation, car);
  if (situation.people == nullptr) return floor;
  for (const auto outlines : {situation.people->seen_outlines(), situation.people->suspected_outlines()}) {
    for (const Point2& point : outlines) {
      const Cell cell = floor.layout().CellAt(point);
      if (floor.layout().Contains(cell)) floor[cell] = Occupancy::kOccupied;
    }
  }
  return floor;
}

}  // namespace

OccupancyGrid FloorAround(const Situation& situation, const CarShape& car) {
  const OccupancyGrid& known = *situation.floor;
  const int half = static_cast<int>(MemoryRangeFor(car) / car.cell_m());
  const Cell middle = known.layout().CellAt(situation.motion.now.local_from_body.position());
  return WindowOf(known, middle - Cell{half, half}, 2 * half);
}

RouteSearch::RouteSearch(const Request& request, const Situation& situation, const CarShape& car,
                         const CarOptions& options)
    : options_(options), start_(request.start), map_(FloorWithPeople(situation, car), car) {
  const Pose2& pose = start_.pose;
  const Aim aim = ChooseAim(map_, pose, request.goal, request.route, request.progress_m, request.tolerance);
  obstruction_ = aim.obstruction;
  if (obstruction_ != GoalFailure::kNone) return;

  const double tight_m = kTightMarginCells * car.cell_m();
  const Purpose purpose = aim.is_goal ? Purpose::kToTheGoal : Purpose::kOnTheWay;
  attempts_ = {{aim.target, kRoomyMarginCells * car.cell_m(), purpose}, {aim.target, tight_m, purpose}};
  if (aim.target.yaw && request.may_back_out && !(aim.is_goal && request.goal.is_errand)) {
    attempts_.push_back(attempts_.back());
    attempts_.back().target.yaw.reset();
  }
  if (pose.heading().dot(aim.target.position - pose.position()) < 0) {
    const std::array<Point2, 2> ahead = {pose * car.centre, pose * Point2(2 * HorizonFor(car), 0)};
    const Aim onwards = ChooseAim(map_, pose, {.position = ahead.back()}, ahead, 0, {});
    if (onwards.obstruction == GoalFailure::kNone) attempts_.push_back({onwards.target, tight_m, Purpose::kToFindRoom});
  }
}

bool RouteSearch::Continue() {
  if (attempts_.empty()) return true;
  const Attempt& attempt = attempts_.front();
  const int expansions = search_ ? kExpansionsInAStep : kExpansionsAtFirst;
  if (!search_) search_.emplace(map_, start_, attempt.target, attempt.margin_m, options_);
  const HybridAStar::State state = search_->Search(expansions);
  if (state == HybridAStar::State::kFound) {
    CarPath path = search_->Path();
    if (!plan_ || !HasReversing(path)) plan_ = {std::move(path), attempt.purpose};
    // A car that is under way would rather pass close by something than stop and reverse.
    const bool tries_closer =
        attempt.margin_m > attempts_.back().margin_m && start_.has_looked && HasReversing(plan_->path);
    attempts_.resize(tries_closer ? 2 : 1);
  } else if (state == HybridAStar::State::kSearching &&
             search_->expansions() < kExpansionsInAnAttempt / (plan_ ? 4 : 1)) {
    return false;
  }
  search_.reset();
  attempts_.pop_front();
  return attempts_.empty();
}

}  // namespace covey
