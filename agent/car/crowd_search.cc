#include "agent/car/crowd_search.h"

#include <algorithm>
#include <cmath>

namespace covey {
namespace {

constexpr double kGearChangeS = 1.2;
constexpr double kLockToStraightS = 0.7;
constexpr double kStrideLengths = 0.075;
constexpr double kForwardArcLengths = 0.3;
constexpr double kHarmlessBackM = 0.72 * kPersonalSpaceM;
constexpr double kWorthDrivingLengths = 0.5;
constexpr double kJunctionAfterS = 0.35;
constexpr double kBinAlongLengths = 0.25;
constexpr double kBinAcrossLengths = 0.05;
constexpr double kCrowdBinRad = 0.07;
constexpr double kCrowdGreed = 1.6;
constexpr int kCrowdExpansionsInAStep = 200;
constexpr int kCrowdExpansionsToDoBetter = 100;
constexpr int kCrowdExpansionsUnderWay = 1000;
constexpr int kCrowdExpansionsAtRest = 2400;
constexpr int kCrowdExpansionsForEachCurve = 4;

constexpr double kCrowdMarginCells = 1.3;
constexpr double kSlackInHandCells = 0.4;  // A path is not given up for so little.
constexpr double kSeenFloorLengths = 0.9;  // Then the nose has looked at where the body goes.
constexpr double kSuspectGapM = 0.03;

// Costs, in metres of driving.
constexpr double kSwitchCostM = 1;
constexpr double kShortfallCost = 1.3;  // For each metre by which the path in hand ends short of the aim.
constexpr double kMissedGoalCostM = 15;
constexpr double kTightTurnCostM = 12;  // For each radian more than a harmless turn would make.
constexpr double kTurnCostM = 1;        // For each radian.
constexpr double kBackCost = 4;         // For each metre.
constexpr double kOnLineCost = 0.8;     // For each metre along somebody's line: they may turn back.
constexpr double kSwerveCost = 5;       // For each metre aside that is still to make. It only guides the search.
constexpr double kSteeringCostM = 0.6;  // From straight ahead to full lock.
constexpr double kDiscomfortShare = 0.4;
constexpr double kAlongLineCosine = 0.75;
constexpr double kOffLineM = 0.35;

}  // namespace

CrowdSearch::CrowdSearch(const RouteSearch::Request& request, bool is_cornered, const CarPath& in_hand,
                         const Situation& situation, const CarShape& car, double speed_mps, const CarOptions& options)
    : car_(car),
      options_(options),
      map_(FloorAround(situation, car), car),
      aim_(ChooseAim(map_, request.start.pose, request.goal, request.route, request.progress_m, request.tolerance)),
      suspected_(situation.people->suspected()),
      ahead_(situation.people->Everybody()),
      gentle_radius_m_(std::max(car.turn_radius_m, kSteeringToSpare * HarmlessRadiusFor(car))),
      is_cornered_(is_cornered),
      may_reverse_(is_cornered && car.can_reverse && request.may_back_out) {
  const Pose2& start = request.start.pose;
  const double cell_m = car.cell_m();
  start_gap_m_ = std::max(cell_m / 2, map_.GapAt(start, Avoid::kObstacles, 3 * cell_m) - cell_m / 3);
  unseen_margin_m_ =
      std::clamp(map_.GapAt(start, Avoid::kObstaclesAndUnseenFloor, 2 * cell_m) - cell_m / 3, cell_m / 2, 0.8 * cell_m);
  suspect_margin_m_ = kSuspectGapM;
  for (const Person& person : suspected_) {
    suspect_margin_m_ = std::min(suspect_margin_m_, person.GapTo(car, start, kPersonalSpaceM) - 0.005);
  }
  std::erase_if(ahead_, [&](const Person& person) { return (start.Inverse() * person.position).x() < car.high.x(); });

  const double vx = request.start.velocity.vx;
  nodes_.push_back({.pose = start,
                    .rehearsal = Rehearsal(situation.people->seen(), car_, speed_mps),
                    .arc = std::abs(vx) < 0.01 ? Arc{} : Arc{request.start.velocity.wz / vx, vx}});
  if (aim_.obstruction != GoalFailure::kNone) return;
  least_to_go_m_ = (aim_.target.position - start * car.centre).norm();
  if (!in_hand.empty()) JudgeInHand(in_hand);
  least_to_go_m_ -= kWorthDrivingLengths * car.length_m();
  open_.emplace(0, 0);
}

// The car drives on while the search runs, so that begins a little way along.
void CrowdSearch::JudgeInHand(const CarPath& in_hand) {
  Node node = nodes_.front();
  const double junction_m = std::abs(node.arc.length_m) * kJunctionAfterS;
  node.pose = in_hand.front().poses.front();
  node.arc.length_m = in_hand.front().in_reverse ? -1 : 1;
  double to_go_m = least_to_go_m_;
  for (const Stretch& stretch : in_hand) {
    for (size_t i = 1; i < stretch.poses.size(); ++i) {
      const bool is_before_junction = node.driven_m < junction_m && in_hand.size() == 1 && !stretch.in_reverse;
      if (!Stride(node, stretch.poses[i], stretch.in_reverse, kSlackInHandCells * car_.cell_m())) return;
      if (is_before_junction && !node.is_stand_off) nodes_.front() = node;
      if (!node.is_stand_off) to_go_m = (aim_.target.position - node.pose * car_.centre).norm();
    }
  }
  is_in_hand_sound_ = true;
  least_to_go_m_ = std::min(least_to_go_m_, to_go_m);
  if (node.is_stand_off) return;
  CarTarget near_enough = aim_.target;
  near_enough.tolerance_m *= 1.5;
  near_enough.tolerance_rad *= 1.5;
  const double missed_m = aim_.is_goal && !near_enough.IsMetAt(node.pose, car_) ? kMissedGoalCostM : 0;
  least_cost_m_ =
      node.cost_m + kShortfallCost * (aim_.target.position - node.pose * car_.centre).norm() + missed_m - kSwitchCostM;
}

bool CrowdSearch::Continue() {
  if (open_.empty()) return true;
  if (!cost_to_go_) cost_to_go_.emplace(map_, aim_.target, options_.reverse_cost);
  const Pose2 start_from_local = junction().Inverse();
  for (const int last = expansions_ + kCrowdExpansionsInAStep; expansions_ < last;) {
    if (open_.empty() || expansions_since_end_ >= kCrowdExpansionsToDoBetter) return true;
    const int index = open_.top().second;
    open_.pop();
    const Node& node = nodes_[index];
    const Point2 lengths = start_from_local * node.pose.position() / car_.length_m();
    const Cell cell{FloorToInt(lengths.x() / kBinAlongLengths), FloorToInt(lengths.y() / kBinAcrossLengths)};
    const uint64_t heading = FloorToInt((node.pose.yaw() + kPi) / kCrowdBinRad);
    const uint64_t bin =
        ((uint64_t{static_cast<uint16_t>(cell.x)} << 16U | static_cast<uint16_t>(cell.y)) << 16U | heading) << 2U |
        (node.arc.length_m < 0 ? 1U : 0U) | (node.forwards_m < node.driven_m - 1e-6 ? 2U : 0U);
    if (expanded_.insert(bin).second) Expand(index);
  }
  return expansions_ >= (is_cornered_ ? kCrowdExpansionsAtRest : kCrowdExpansionsUnderWay);
}

std::optional<CarPlan> CrowdSearch::Plan() const {
  const int last = gets_through() ? end_ : farthest_;
  if (last < 0) return std::nullopt;
  std::vector<const Node*> chain;
  for (int index = last; index > 0; index = nodes_[index].parent) chain.push_back(&nodes_[index]);
  std::ranges::reverse(chain);
  CarPlan plan{.purpose = aim_.is_goal && gets_through() ? Purpose::kToTheGoal : Purpose::kOnTheWay};
  for (const Node* node : chain) {
    const Pose2& from = nodes_[node->parent].pose;
    const bool in_reverse = node->arc.length_m < 0;
    if (plan.path.empty() || plan.path.back().in_reverse != in_reverse) plan.path.push_back({in_reverse, {from}});
    const int strides = StridesOn(node->arc);
    for (int i = 1; i <= strides; ++i) plan.path.back().poses.push_back(from * node->arc.PoseAt(1.0 * i / strides));
  }
  return plan;
}

void CrowdSearch::Expand(int index) {
  const bool is_near_aim = (aim_.target.position - nodes_[index].pose.position()).norm() < 2 * car_.length_m();
  if (expansions_++ % kCrowdExpansionsForEachCurve == 0 || is_near_aim) TryCurveFrom(index);
  if (gets_through()) ++expansions_since_end_;
  const double gentle = 1 / gentle_radius_m_;
  for (const double curvature : {0.0, gentle / 2, -gentle / 2, gentle, -gentle}) {
    Add(index, {curvature, kForwardArcLengths * car_.length_m()});
  }
  if (!may_reverse_ || index > 0) return;
  for (const double curvature : {0.0, gentle, -gentle}) Add(index, {curvature, -kHarmlessBackM});
}

void CrowdSearch::Add(int parent, const Arc& arc) {
  std::optional<Node> node = Follow(nodes_[parent], arc);
  if (!node) return;
  const double straight_m = (aim_.target.position - node->pose * car_.centre).norm();
  const double to_go_m = cost_to_go_->From(node->pose);
  if (to_go_m == kUnreachable || node->cost_m + straight_m >= least_cost_m_) return;
  node->parent = parent;
  if (straight_m < least_to_go_m_ && node->forwards_m >= node->driven_m) {
    least_to_go_m_ = straight_m;
    farthest_ = static_cast<int>(nodes_.size());
  }
  open_.emplace(node->cost_m + kCrowdGreed * to_go_m + kSwerveCost * node->rehearsal.SwerveNeeded(node->pose),
                static_cast<int>(nodes_.size()));
  nodes_.push_back(*std::move(node));
}

void CrowdSearch::TryCurveFrom(int index) {
  CarShape forwards = car_;
  forwards.turn_radius_m = gentle_radius_m_;
  forwards.can_reverse = false;
  const std::vector<Curve> curves = CurvesTo(aim_.target, nodes_[index].pose, forwards);
  if (curves.empty()) return;
  const Curve& curve = *std::ranges::min_element(curves, {}, DistanceAlong);
  if (nodes_[index].cost_m + DistanceAlong(curve) >= least_cost_m_) return;
  const double straight_m = (aim_.target.position - nodes_[index].pose.position()).norm();
  if (DistanceAlong(curve) > straight_m + 2 * car_.length_m()) return;
  int last = index;
  for (const Arc& arc : curve) {
    if (arc.length_m < 1e-3) continue;
    std::optional<Node> node = Follow(nodes_[last], arc);
    if (!node) return;
    node->parent = std::exchange(last, static_cast<int>(nodes_.size()));
    nodes_.push_back(*std::move(node));
  }
  if (last == 0 || nodes_[last].cost_m >= least_cost_m_) return;
  least_cost_m_ = nodes_[last].cost_m;
  end_ = last;
}

std::optional<CrowdSearch::Node> CrowdSearch::Follow(const Node& from, const Arc& arc) const {
  const int strides = StridesOn(arc);
  const Pose2 stride = arc.PoseAt(1.0 / strides);
  Node node = from;
  for (int i = 0; i < strides; ++i) {
    if (!Stride(node, node.pose * stride, arc.length_m < 0, 0) || node.is_stand_off) return std::nullopt;
  }
  node.arc = arc;
  return node;
}

bool CrowdSearch::Stride(Node& node, const Pose2& pose, bool in_reverse, double slack_m) const {
  const Pose2 from = std::exchange(node.pose, pose);
  const double stride_m = Distance(from, pose);
  if (in_reverse ? node.arc.length_m > 0 : node.arc.length_m < 0) {
    node.rehearsal.Pass(kGearChangeS, from);
    node.cost_m += options_.gear_change_m;
  }
  const double length_m = in_reverse ? -stride_m : stride_m;
  const double curvature = stride_m > 0 ? WrapAngle(pose.yaw() - from.yaw()) / length_m : 0;
  // The car slows for a large turn of its wheels.
  const double lock = std::abs(curvature - node.arc.curvature) * car_.turn_radius_m;
  if (lock > 0.5) node.rehearsal.Pass((lock - 0.3) * kLockToStraightS, from);
  node.cost_m += kSteeringCostM * lock * lock;
  node.arc = {curvature, length_m};
  node.driven_m += stride_m;
  node.forwards_m = in_reverse ? 0 : node.forwards_m + stride_m;
  if (!Fits(node, in_reverse, slack_m)) return false;

  const std::optional<double> delay_m = node.is_stand_off ? std::nullopt : node.rehearsal.Drive(from, pose, in_reverse);
  node.is_stand_off = !delay_m;
  const double turn = AngleBetween(from, pose);
  const double for_each_metre =
      in_reverse ? kBackCost : 1 + kDiscomfortShare * map_.DiscomfortAt(pose) + CostOfLines(pose);
  node.cost_m += delay_m.value_or(0) + stride_m * for_each_metre + kTurnCostM * turn +
                 kTightTurnCostM * std::max(0.0, turn - stride_m / gentle_radius_m_);
  return true;
}

bool CrowdSearch::Fits(const Node& node, bool in_reverse, double slack_m) const {
  const double wanted_m = kCrowdMarginCells * car_.cell_m();
  const double margin_m = (node.driven_m < car_.length_m() ? std::min(wanted_m, start_gap_m_) : wanted_m) - slack_m;
  if (map_.GapAt(node.pose, Avoid::kObstacles, margin_m) < margin_m) return false;
  if (!in_reverse && node.forwards_m > kSeenFloorLengths * car_.length_m()) return true;
  const double unseen_m = unseen_margin_m_ - slack_m;
  if (map_.GapAt(node.pose, Avoid::kObstaclesAndUnseenFloor, unseen_m) < unseen_m) return false;
  return std::ranges::none_of(suspected_, [&](const Person& person) {
    return person.GapTo(car_, node.pose, kPersonalSpaceM) < suspect_margin_m_ - slack_m / 4;
  });
}

double CrowdSearch::CostOfLines(const Pose2& pose) const {
  const Point2 nose = pose * Point2(car_.high.x(), 0);
  double cost = 0;
  for (const Person& person : ahead_) {
    if (std::abs(person.heading.dot(pose.heading())) < kAlongLineCosine) continue;
    const double gap_m = std::abs(Cross(person.heading, nose - person.position)) - car_.high.y() - person.radius_m;
    cost = std::max(cost, kOnLineCost * std::clamp(1 - gap_m / kOffLineM, 0.0, 1.0));
  }
  return cost;
}

int CrowdSearch::StridesOn(const Arc& arc) const {
  return std::max(1, static_cast<int>(std::ceil(std::abs(arc.length_m) / (kStrideLengths * car_.length_m()) - 1e-6)));
}

}  // namespace covey
