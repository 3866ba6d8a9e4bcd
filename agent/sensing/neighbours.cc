#include "agent/sensing/neighbours.h"

#include <algorithm>
#include <limits>

#include "shared/messages/keep_out.h"

namespace covey {
namespace {

constexpr double kOldestNewsS = 3;
constexpr double kLongestPredictionS = 1;
constexpr double kMapDoubtM = 0.15;  // Two robots' places in the map disagree by about this much.
constexpr double kDoubtPerSecondM = 0.4;

}  // namespace

std::vector<NearbyRobot> PredictNeighbours(const Directive& directive, double time_s) {
  std::vector<NearbyRobot> robots;
  if (!directive.map_from_local) return robots;
  const Pose2 local_from_map = directive.map_from_local->Inverse();
  const double directive_age_s = std::max(0.0, time_s - directive.status_time_s);
  if (directive_age_s > kOldestNewsS) return robots;
  for (const Neighbour& neighbour : directive.neighbours) {
    if (IsKeepOutCorner(neighbour)) continue;
    const double age_s = std::min(directive_age_s + neighbour.age_s, kLongestPredictionS);
    const Pose2 local_from_other = local_from_map * neighbour.map_from_body * Integrate(neighbour.velocity, age_s);
    robots.push_back({.position = local_from_other.position(),
                      .velocity = local_from_other.Rotate({neighbour.velocity.vx, neighbour.velocity.vy}),
                      .radius_m = neighbour.radius_m,
                      .doubt_m = kMapDoubtM + kDoubtPerSecondM * age_s});
  }
  return robots;
}

SensorFrame WithoutRobots(SensorFrame frame, const Pose2& local_from_body, std::span<const NearbyRobot> robots) {
  for (Scan& scan : frame.scans) {
    for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
      if (!scan.IsReturn(beam)) continue;
      const Point2 point = local_from_body * scan.PointInBody(beam);
      if (std::ranges::any_of(robots, [&](const NearbyRobot& robot) { return robot.MayCover(point); })) {
        scan.ranges_m[beam] = std::numeric_limits<float>::quiet_NaN();
      }
    }
  }
  return frame;
}

}  // namespace covey
