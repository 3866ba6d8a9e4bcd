#include "agent/control/teb/terms.h"

#include <ceres/jet.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "agent/control/teb/quarters.h"

namespace covey {
namespace {

using Dual = ceres::Jet<double, kTermUnknowns>;

// Time costs dt, and moving d in it costs (d / cruise)^2 / dt. The sum is least at the cruising speed, so the band
// finds its pace without leaning on a limit. A slow cruise makes a direction dear.
constexpr double kAgainstGearCruise = 0.3;  // Shares of the top speed.
constexpr double kSidewaysCruise = 0.35;
constexpr double kTurnCruise = 1.3;
constexpr double kSmoothness = 0.1;
constexpr double kLimitWeight = 6;
constexpr double kPlannedAcceleration = 0.85;  // The rest is for corrections.

// Each of these errors costs one.
constexpr double kSlipM = 0.012;
constexpr double kWrongGearM = 0.02;
constexpr double kOversteerRad = 0.02;
constexpr double kOffCourseEndM = 0.18;
constexpr double kOffGoalM = 0.07;
constexpr double kOffGoalRad = 0.15;
constexpr double kOffLookRad = 0.5;
constexpr double kInHeadwayM = 0.046;  // For a metre of the band.

constexpr double kCrawlM = 0.01;         // A shorter stride says little of how a car steers.
constexpr double kGapRegainedM = 0.004;  // At each knot, by a robot that starts too near to something.
constexpr double kHeadwaySpareM = 0.02;  // For the noise of ranges.
constexpr double kLongestStride = 1.4;   // Times what it was spaced at.
constexpr int kLooksPerStride = 3;
constexpr int kLookingKnots = 5;
constexpr double kForesightS = 4;

// A cost that begins at `gap_m` beyond the margin, and at the margin is `cost` a metre for each quarter of the body.
struct Cushion {
  double gap_m;
  double cost;
};
constexpr double kComfortCost = 0.6;
constexpr Cushion kTightCushion = {0.07, 10};
constexpr Cushion kLastCushion = {0.015, 10};
constexpr double kTightReachM = kTightCushion.gap_m + 0.01;
constexpr double kNoEnd = std::numeric_limits<double>::infinity();
constexpr double kMoverComfortCost = 3;
constexpr Cushion kLastMoverCushion = {0.15, 15};

// How the robot moves from one knot to the next.
struct Pace {
  Dual seconds;
  Dual ahead_mps;  // In the direction of the gear.
  Dual left_mps;
  Dual turn_rps;
  Dual steering_angle;

  // The same, as the terms of the next knot see it.
  void Recede() {
    for (Dual* dual : {&seconds, &ahead_mps, &left_mps, &turn_rps, &steering_angle}) {
      dual->v.head<2 * kKnotUnknowns>() = dual->v.tail<2 * kKnotUnknowns>().eval();
      dual->v.tail<kKnotUnknowns>().setZero();
    }
  }
};

// A pose, as it depends on the unknowns.
struct Placing {
  Dual x;
  Dual y;
  Dual yaw;
  Pose2 local_from_body;

  Dual GapOf(const Nearest& nearest) const {
    const Point2 away = local_from_body.Rotate(nearest.away);
    return {nearest.gap_m, -away.x() * x.v - away.y() * y.v - Cross(nearest.point, nearest.away) * yaw.v};
  }
};

class TermWriter {
 public:
  TermWriter(const Band& band, const BandScene& scene, std::vector<Term>& terms)
      : band_(band), scene_(scene), drive_(scene.drive), terms_(terms) {}

  double WriteAll() {
    const Twist2& velocity = scene_.start.velocity;
    Pace before{Dual(0), Dual(scene_.gear * velocity.vx), Dual(velocity.vy), Dual(velocity.wz),
                Dual(scene_.start.steering_angle)};
    for (knot_ = 1; knot_ < std::ssize(band_); ++knot_) {
      Pace pace = WriteStride();
      WriteChange(before, pace);
      WriteObstacles(pace);
      WriteMovers();
      if (scene_.look_yaw && knot_ <= kLookingKnots) Add(YawOff(*scene_.look_yaw) / kOffLookRad);
      if (knot_ + 1 == std::ssize(band_)) WriteEnd(pace);
      pace.Recede();
      before = pace;
    }
    return cost_;
  }

 private:
  static constexpr int kFrom = kKnotUnknowns;  // Where the unknowns of a stride's two knots begin.
  static constexpr int kTo = 2 * kKnotUnknowns;

  const Pose2& pose() const { return band_[knot_].local_from_body; }

  Dual YawOff(double yaw) const { return Dual(WrapAngle(pose().yaw() - yaw), kTo + 2); }

  void Add(const Dual& residual, bool is_limit = false) {
    terms_.push_back({knot_, residual.a, residual.v, is_limit});
    if (!is_limit || residual.a > 0) cost_ += residual.a * residual.a;
  }

  // Keeps `share` within one either way.
  void AddLimit(const Dual& share, const Dual& weight) { Add(weight * (abs(share) - 1.0), true); }

  Pace WriteStride() {
    const Pose2& from = band_[knot_ - 1].local_from_body;
    dx_ = Dual(pose().x(), kTo) - Dual(from.x(), kFrom);
    dy_ = Dual(pose().y(), kTo + 1) - Dual(from.y(), kFrom + 1);
    turn_ = Dual(WrapAngle(pose().yaw() - from.yaw()), kTo + 2) - Dual(0, kFrom + 2);
    const Dual seconds = Dual(band_[knot_].time_s, kTo + 3) - Dual(band_[knot_ - 1].time_s, kFrom + 3);
    const Dual yaw = Dual(from.yaw(), kFrom + 2) + turn_ * 0.5;
    const Dual cosine = cos(yaw);
    const Dual sine = sin(yaw);
    const Dual ahead = (cosine * dx_ + sine * dy_) * scene_.gear;
    const Dual left = cosine * dy_ - sine * dx_;
    Pace pace{seconds, ahead / seconds, left / seconds, turn_ / seconds};

    const double top_mps = scene_.top_speed_mps;
    const double against_mps = std::min(kAgainstGearCruise * top_mps, drive_.max_reverse_speed_mps);
    const bool keeps_gear = scene_.is_car() || against_mps == 0;
    const Dual weight = sqrt(seconds * top_mps);
    const Dual limit_weight = weight * std::sqrt(kLimitWeight);
    const Dual speed_share = pace.ahead_mps / (ahead.a < 0 && !keeps_gear ? against_mps : top_mps);
    const Dual turn_share = pace.turn_rps / drive_.max_turn_rate_rps;
    Add(weight);
    Add(weight * speed_share);
    Add(weight * turn_share / kTurnCruise);
    AddLimit(speed_share, limit_weight);
    AddLimit(turn_share, limit_weight);
    Add((dx_ * dx_ + dy_ * dy_) / (kLongestStride * kLongestStride * scene_.spacing_m * scene_.spacing_m) - 1.0, true);
    AddLimit(turn_ / (kLongestStride * kKnotTurnRad), Dual(1));
    if (keeps_gear) Add(-ahead / kWrongGearM, true);
    const bool slides = drive_.type == DriveType::kOmnidirectional;
    Add(slides ? weight * pace.left_mps / (kSidewaysCruise * top_mps) : left / kSlipM);
    if (scene_.is_car()) {
      const Dual most_turn = ahead / drive_.car.MinTurnRadius();
      for (const double side : {1, -1}) Add((turn_ * side - most_turn) / kOversteerRad, true);
      pace.steering_angle =
          atan(turn_ * (scene_.gear * drive_.car.wheelbase_m) / sqrt(ahead * ahead + kCrawlM * kCrawlM));
    }
    return pace;
  }

  void WriteChange(const Pace& from, const Pace& to) {
    const Dual seconds = (from.seconds + to.seconds) * 0.5;
    const Dual weight = sqrt(seconds * scene_.top_speed_mps);
    const auto add = [&](const Dual& change, double most_per_s) {
      const Dual share = change / (seconds * (kPlannedAcceleration * most_per_s));
      Add(weight * share * std::sqrt(kSmoothness));
      AddLimit(share, weight * std::sqrt(kLimitWeight));
    };
    add(to.ahead_mps - from.ahead_mps, drive_.max_acceleration_mps2);
    if (drive_.type == DriveType::kOmnidirectional) add(to.left_mps - from.left_mps, drive_.max_acceleration_mps2);
    if (scene_.is_car()) {
      add(to.steering_angle - from.steering_angle, drive_.car.max_steering_rate_rps);
    } else {
      add(to.turn_rps - from.turn_rps, drive_.max_turn_acceleration_rps2);
    }
  }

  // The body, `share` of the way along the stride's arc.
  Placing PlacingAt(double share) const {
    const Pose2& from = band_[knot_ - 1].local_from_body;
    const Dual bulge = turn_ * (share * (1 - share) / 2);
    Placing placing{.x = Dual(from.x(), kFrom) + dx_ * share + dy_ * bulge,
                    .y = Dual(from.y(), kFrom + 1) + dy_ * share - dx_ * bulge,
                    .yaw = Dual(from.yaw(), kFrom + 2) + turn_ * share};
    placing.local_from_body = Pose2(placing.x.a, placing.y.a, placing.yaw.a);
    return placing;
  }

  void AddCushion(const Dual& gap, const Cushion& cushion, double share_of_stride, double at_most_m = kNoEnd) {
    const double begins_m = std::min(scene_.margin_m + cushion.gap_m, at_most_m);
    Add((begins_m - gap) * (std::sqrt(cushion.cost * share_of_stride * scene_.spacing_m) / cushion.gap_m), true);
  }

  // The gate's margin grows with speed. A band that did not know would shave door posts, and be slowed at each.
  void AddHeadway(const Dual& gap, double at_most_m) {
    const Dual needed = speed_mps_ * scene_.headway_s + (scene_.margin_m + kHeadwaySpareM);
    Add(((needed.a < at_most_m ? needed : Dual(at_most_m)) - gap) * (std::sqrt(scene_.spacing_m) / kInHeadwayM), true);
  }

  // Near things are looked for between the knots too, or the band would put its knots to either side of a door post.
  void WriteObstacles(const Pace& pace) {
    const double before_m = knot_gap_m_;
    speed_mps_ = abs(pace.ahead_mps);
    const double headway_m = scene_.headway_s * scene_.top_speed_mps + kHeadwaySpareM;
    knot_gap_m_ = WriteObstaclesAt(1, std::max({scene_.options.comfortable_gap_m, kTightReachM, headway_m}));
    const double sweep_m = std::hypot(dx_.a, dy_.a) + scene_.fixed.outline().radius_m() * std::abs(turn_.a);
    for (int look = 1; look < kLooksPerStride; ++look) {
      const double share = static_cast<double>(look) / kLooksPerStride;
      const double at_least_m = std::max(before_m - share * sweep_m, knot_gap_m_ - (1 - share) * sweep_m);
      if (at_least_m < scene_.margin_m + kTightReachM) WriteObstaclesAt(share, kTightReachM);
    }
  }

  // Heeds those within `beyond_margin_m`, and returns the gap to the nearest.
  double WriteObstaclesAt(double share, double beyond_margin_m) {
    const double reach_m = scene_.margin_m + beyond_margin_m;
    const Placing placing = PlacingAt(share);
    // A body that is against a wall must ease off it, or its tail would swing in.
    const double regained_m = scene_.start_gap_m + kGapRegainedM * (knot_ - 1);
    const double most_pressed_m = scene_.start_gap_m < scene_.margin_m ? regained_m : kNoEnd;
    double least_m = reach_m;
    for (const Nearest& nearest : NearestByQuarter(scene_.fixed, placing.local_from_body, reach_m)) {
      if (nearest.gap_m >= reach_m) continue;
      least_m = std::min(least_m, nearest.gap_m);
      const Dual gap = placing.GapOf(nearest);
      if (share == 1) {
        AddCushion(gap, {scene_.options.comfortable_gap_m, kComfortCost}, 1);
        AddHeadway(gap, most_pressed_m);
      }
      if (nearest.gap_m > scene_.margin_m + kTightReachM) continue;
      AddCushion(gap, kTightCushion, 1.0 / kLooksPerStride, most_pressed_m);
      AddCushion(gap, kLastCushion, 1.0 / kLooksPerStride, regained_m);
    }
    return least_m;
  }

  void WriteMovers() {
    const BodyOutline& outline = scene_.fixed.outline();
    const double reach_m = scene_.margin_m + std::max(scene_.options.mover_gap_m, kLastMoverCushion.gap_m);
    // What is far along the band is foreseen less well.
    const double trust = std::max(0.1, 1 - knot_ * scene_.spacing_m / scene_.top_speed_mps / kForesightS);
    for (const NearbyRobot& mover : scene_.movers) {
      const Point2 place = mover.position + mover.velocity * (scene_.drive.command_delay_s + band_[knot_].time_s);
      const Point2 point = pose().Unrotate(place - pose().position());
      const double gap_m = outline.GapTo(point, 2 * reach_m + mover.radius_m) - mover.radius_m;
      if (gap_m > 1.5 * reach_m) continue;
      const Point2 away = outline.AwayAt(point);
      Dual gap = PlacingAt(1).GapOf({gap_m, point, away});
      gap.v[kTo + 3] = pose().Rotate(away).dot(mover.velocity);
      AddCushion(gap, {scene_.options.mover_gap_m, kMoverComfortCost}, trust);
      AddCushion(gap, kLastMoverCushion, trust * trust);
    }
  }

  void WriteEnd(const Pace& last) {
    const double off_m = scene_.stops_at_goal ? kOffGoalM : kOffCourseEndM;
    Add(Dual(pose().x() - scene_.goal().x(), kTo) / off_m);
    Add(Dual(pose().y() - scene_.goal().y(), kTo + 1) / off_m);
    if (scene_.is_car()) Add(YawOff(scene_.goal_yaw) / kOffGoalRad);
    if (scene_.stops_at_goal) WriteChange(last, {.steering_angle = last.steering_angle});
  }

  const Band& band_;
  const BandScene& scene_;
  const DriveLimits& drive_;
  std::vector<Term>& terms_;
  int knot_ = 0;
  Dual dx_;  // Of the stride that ends at that knot.
  Dual dy_;
  Dual turn_;
  Dual speed_mps_;
  double knot_gap_m_ = 0;  // No more than the gap at the last knot that was written.
  double cost_ = 0;
};

}  // namespace

double Linearise(const Band& band, const BandScene& scene, std::vector<Term>& terms) {
  terms.clear();
  return TermWriter(band, scene, terms).WriteAll();
}

}  // namespace covey
