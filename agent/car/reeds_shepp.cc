// The formulas are those of section 8 of Reeds and Shepp, "Optimal paths for a car that goes both forwards and
// backwards", 1990, for a radius of one and a first turn to the left. Their conditions on signs are left out: a curve
// that breaks them still arrives.
#include "agent/car/reeds_shepp.h"

#include <algorithm>
#include <array>
#include <limits>

namespace covey {
namespace {

constexpr double kQuarterTurn = kPi / 2;

// The goal, as the ways from the centre of the start's left circle to the centres of its own two.
struct Circles {
  Point2 to_left;
  Point2 to_right;
  double yaw = 0;
};

Arc Left(double angle) { return {1, angle}; }
Arc Right(double angle) { return {-1, angle}; }
Arc Straight(double length) { return {0, length}; }

// Each of these gives an empty curve if it has none.

Curve LeftStraightLeft(const Circles& goal) {
  const double first = Bearing(goal.to_left);
  return {Left(first), Straight(goal.to_left.norm()), Left(WrapAngle(goal.yaw - first))};
}

Curve LeftStraightRight(const Circles& goal) {
  if (goal.to_right.squaredNorm() < 4) return {};
  const double line = std::sqrt(goal.to_right.squaredNorm() - 4);
  const double first = WrapAngle(Bearing(goal.to_right) + std::atan2(2, line));
  return {Left(first), Straight(line), Right(WrapAngle(first - goal.yaw))};
}

Curve ThreeTurns(const Circles& goal) {
  if (goal.to_left.norm() > 4) return {};
  const double middle = -2 * std::asin(goal.to_left.norm() / 4);
  const double first = WrapAngle(Bearing(goal.to_left) + middle / 2 + kPi);
  return {Left(first), Right(middle), Left(WrapAngle(goal.yaw - first + middle))};
}

Curve FourTurns(const Circles& goal, double second, double third) {
  const double between = second - third;
  const Point2 chord(std::sin(second) - std::sin(between), std::cos(second) - std::cos(between) - 1);
  const double first = std::atan2(Cross(chord, goal.to_right), chord.dot(goal.to_right));
  const bool is_flipped = 2 * (std::cos(between) - std::cos(third) - std::cos(second)) + 3 < 0;
  const double turn = WrapAngle(is_flipped ? first + kPi : first);
  return {Left(turn), Right(second), Left(third), Right(WrapAngle(turn - between - goal.yaw))};
}

Curve FourTurnsOneCusp(const Circles& goal) {
  const double cosine = (2 + goal.to_right.norm()) / 4;
  return cosine > 1 ? Curve{} : FourTurns(goal, std::acos(cosine), -std::acos(cosine));
}

Curve FourTurnsTwoCusps(const Circles& goal) {
  const double cosine = (20 - goal.to_right.squaredNorm()) / 16;
  return cosine < 0 || cosine > 1 ? Curve{} : FourTurns(goal, -std::acos(cosine), -std::acos(cosine));
}

Curve QuarterStraightLeft(const Circles& goal) {
  if (goal.to_left.squaredNorm() < 4) return {};
  const double tangent = std::sqrt(goal.to_left.squaredNorm() - 4);
  const double first = WrapAngle(Bearing(goal.to_left) + std::atan2(tangent, -2));
  return {Left(first), Right(-kQuarterTurn), Straight(2 - tangent), Left(WrapAngle(goal.yaw - kQuarterTurn - first))};
}

Curve QuarterStraightRight(const Circles& goal) {
  if (goal.to_right.squaredNorm() < 4) return {};
  const double first = Bearing(Perpendicular(goal.to_right));
  return {Left(first), Right(-kQuarterTurn), Straight(2 - goal.to_right.norm()),
          Right(WrapAngle(first + kQuarterTurn - goal.yaw))};
}

Curve TwoQuarters(const Circles& goal) {
  if (goal.to_right.squaredNorm() < 20) return {};
  const double tangent = std::sqrt(goal.to_right.squaredNorm() - 4);
  const double first = WrapAngle(Bearing(goal.to_right) + std::atan2(tangent, -2));
  return {Left(first), Right(-kQuarterTurn), Straight(4 - tangent), Left(-kQuarterTurn),
          Right(WrapAngle(first - goal.yaw))};
}

struct Family {
  Curve (*solve)(const Circles&);
  bool last_arc_first = false;
};

constexpr std::array<Family, 10> kFamilies = {{{LeftStraightLeft},
                                               {LeftStraightRight},
                                               {ThreeTurns},
                                               {FourTurnsOneCusp},
                                               {FourTurnsTwoCusps},
                                               {QuarterStraightLeft},
                                               {QuarterStraightRight},
                                               {QuarterStraightLeft, true},
                                               {QuarterStraightRight, true},
                                               {TwoQuarters}}};

// Solves each family in its four mirror images: with the gears swapped, with left and right swapped, and with both.
template <typename Visitor>
void VisitCurves(const Pose2& goal, double radius_m, const Visitor& visit) {
  const Point2 ahead = goal.position() / radius_m;
  const Point2 from_end(goal.heading().dot(ahead), Cross(ahead, goal.heading()));
  for (const double gear : {1.0, -1.0}) {
    for (const double side : {1.0, -1.0}) {
      const Point2 left(-gear * side * goal.heading().y(), goal.heading().x());
      for (const Family& family : kFamilies) {
        const Point2 place = (family.last_arc_first ? from_end : ahead).cwiseProduct(Point2(gear, side)) - Point2(0, 1);
        Curve curve = family.solve({place + left, place - left, gear * side * goal.yaw()});
        if (curve.empty()) continue;
        for (Arc& arc : curve) arc = {side * arc.curvature / radius_m, gear * arc.length_m * radius_m};
        if (family.last_arc_first) std::ranges::reverse(curve);
        visit(curve);
      }
    }
  }
}

}  // namespace

double DistanceAlong(const Curve& curve) {
  double metres = 0;
  for (const Arc& arc : curve) metres += std::abs(arc.length_m);
  return metres;
}

std::vector<Curve> ReedsSheppCurves(const Pose2& goal, double radius_m) {
  std::vector<Curve> curves;
  VisitCurves(goal, radius_m, [&](Curve& curve) {
    const auto is_nothing = [](const Arc& arc) { return std::abs(arc.length_m) < 1e-9; };
    curve.erase(std::remove_if(curve.begin(), curve.end(), is_nothing), curve.end());
    curves.push_back(curve);
  });
  return curves;
}

double ReedsSheppDistance(const Pose2& goal, double radius_m) {
  double least_m = std::numeric_limits<double>::infinity();
  VisitCurves(goal, radius_m, [&](const Curve& curve) { least_m = std::min(least_m, DistanceAlong(curve)); });
  return least_m;
}

}  // namespace covey
