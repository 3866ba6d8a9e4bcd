#include "agent/control/teb/scene.h"

#include <algorithm>
#include <iterator>

#include "agent/control/local/pace.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kMostSpacings = 28;
constexpr double kBesideCourseM = 1.5;
constexpr double kMovingMps = 0.15;
constexpr size_t kMostMovers = 8;

// From level with the robot to a horizon beyond.
std::vector<Point2> CourseOf(std::span<const Point2> path, const Point2& position, double horizon_m) {
  const double from_m = ProgressAlong(path, position, 0, horizon_m);
  std::vector<Point2> course = {PointAlong(path, from_m)};
  double along_m = 0;
  for (size_t i = 1; i < path.size(); ++i) {
    along_m += (path[i] - path[i - 1]).norm();
    if (along_m >= from_m + horizon_m) {
      course.push_back(PointAlong(path, from_m + horizon_m));
      break;
    }
    if (along_m > from_m) course.push_back(path[i]);
  }
  return course;
}

// The nearest few.
std::vector<NearbyRobot> MovingOf(std::span<const NearbyRobot> robots, const Point2& position) {
  std::vector<NearbyRobot> moving;
  std::ranges::copy_if(robots, std::back_inserter(moving),
                       [](const NearbyRobot& robot) { return robot.velocity.norm() > kMovingMps; });
  std::ranges::stable_sort(moving, {}, [&](const NearbyRobot& robot) { return (robot.position - position).norm(); });
  moving.resize(std::min(moving.size(), kMostMovers));
  return moving;
}

GapField FieldAlong(std::span<const Point2> course, std::span<const Point2> obstacles,
                    std::span<const NearbyRobot> movers, const BodyOutline& outline) {
  std::vector<Point2> fixed;
  fixed.reserve(obstacles.size());
  std::ranges::copy_if(obstacles, std::back_inserter(fixed), [&](const Point2& point) {
    return std::ranges::none_of(movers, [&](const NearbyRobot& mover) { return mover.MayCover(point); });
  });
  const double half_m = LengthOf(course) / 2;
  return {outline, fixed, PointAlong(course, half_m), half_m + outline.radius_m() + kBesideCourseM};
}

}  // namespace

BandScene::BandScene(const LocalProblem& problem, const TebOptions& teb_options, const DriveLimits& limits,
                     const BodyOutline& outline, bool reversing)
    : options(teb_options),
      drive(limits),
      start(problem.motion.at_reply),
      gear(reversing ? -1 : 1),
      top_speed_mps(TopSpeed(problem, drive, reversing)),
      spacing_m(std::clamp(0.85 * outline.half_width_m(), 0.06, 0.3)),
      margin_m(problem.margin_m),
      headway_s(problem.headway_s),
      course(CourseOf(problem.path, start.local_from_body.position(),
                      std::clamp(top_speed_mps * options.horizon_s, 10 * spacing_m, kMostSpacings * spacing_m))),
      stops_at_goal(goal() == problem.path.back()),
      goal_yaw(start.local_from_body.yaw()),
      movers(MovingOf(problem.movers, start.local_from_body.position())),
      fixed(FieldAlong(course, problem.obstacles, movers, outline)),
      start_gap_m(fixed.GapAt(start.local_from_body, margin_m + options.comfortable_gap_m)) {
  if (problem.look_at && drive.type == DriveType::kOmnidirectional) {
    look_yaw = Bearing(*problem.look_at - start.local_from_body.position());
  }
  const Point2 last_leg = goal() - PointAlong(course, LengthOf(course) - spacing_m / 2);
  if (!last_leg.isZero()) goal_yaw = Bearing(gear * last_leg);
  if (stops_at_goal) goal_yaw = problem.end_yaw.value_or(goal_yaw);
}

}  // namespace covey
