#include "shared/rpc/map_messages.h"

#include <algorithm>
#include <utility>

#include "shared/rpc/fields.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr uint64_t kStatesInRun = 4;
static_assert(static_cast<int>(Occupancy::kFree) == 1 && static_cast<int>(Occupancy::kOccupied) == 2,
              "map.proto fixes these values");

void WritePackedScan(const PackedScan& scan, v1::PackedScan& proto) {
  ToProto(scan.body_from_sensor, *proto.mutable_body_from_sensor());
  proto.set_angle_min(scan.angle_min);
  proto.set_angle_increment(scan.angle_increment);
  proto.set_range_max_m(scan.range_max_m);
  ToProto(scan.sweep_motion, *proto.mutable_sweep_motion());
  // Neighbouring beams mostly differ by under 13 cm, which takes one byte.
  uint16_t previous = 0;
  for (const uint16_t range : scan.ranges) {
    proto.add_range_steps(static_cast<int16_t>(range - std::exchange(previous, range)));
  }
}

PackedScan ReadPackedScan(const v1::PackedScan& proto, FieldReader& read) {
  PackedScan scan{.body_from_sensor = read.Pose("body_from_sensor", proto.body_from_sensor(), kMaxBodyM),
                  .angle_min = read.Signed("angle_min", proto.angle_min(), kMaxAngle),
                  .angle_increment = read.Signed("angle_increment", proto.angle_increment(), 2 * kPi),
                  .range_max_m = read.Number("range_max_m", proto.range_max_m(), 0, kMaxRangeM),
                  .sweep_motion = read.Pose("sweep_motion", proto.sweep_motion(), kMaxSubmapM)};
  if (!read.AtMost("range_steps", proto.range_steps_size(), kMaxBeams)) return scan;
  scan.ranges.reserve(proto.range_steps_size());
  uint16_t range = 0;
  for (const int32_t step : proto.range_steps()) {
    range += static_cast<uint16_t>(step);
    scan.ranges.push_back(range);
  }
  return scan;
}

void WriteReport(const ObstacleReport& report, v1::ObstacleReport& proto) {
  for (const Obstacle& obstacle : report.obstacles) {
    v1::Obstacle& out = *proto.add_obstacles();
    ToProto(obstacle.outline, *out.mutable_outline()->mutable_corners());
    out.set_headroom_m(obstacle.headroom_m);
  }
  for (const Polygon& clear : report.clear) ToProto(clear, *proto.add_clear()->mutable_corners());
}

// A polygon with fewer than three corners covers nothing, and is left out: a refusal would cost the whole boot.
ObstacleReport ReadReport(const v1::ObstacleReport& proto, FieldReader& read) {
  ObstacleReport report;
  if (!read.AtMost("obstacles", proto.obstacles_size() + proto.clear_size(), kMaxPolygons)) return report;
  for (const v1::Obstacle& obstacle : proto.obstacles()) {
    if (obstacle.outline().corners_size() < 3) continue;
    report.obstacles.push_back({.outline = read.Corners("outline", obstacle.outline(), kMaxSubmapM),
                                .headroom_m = read.Signed("headroom_m", obstacle.headroom_m(), kMaxRangeM)});
  }
  for (const v1::Polygon& clear : proto.clear()) {
    if (clear.corners_size() >= 3) report.clear.push_back(read.Corners("clear", clear, kMaxSubmapM));
  }
  return report;
}

}  // namespace

void ToProto(const Keyframe& keyframe, v1::Keyframe& proto) {
  proto.set_sequence(keyframe.sequence);
  proto.set_submap(keyframe.submap);
  proto.set_stamp_s(keyframe.stamp_s);
  proto.set_time_s(keyframe.time_s);
  ToProto(keyframe.local_from_submap, *proto.mutable_local_from_submap());
  ToProto(keyframe.submap_from_body, *proto.mutable_submap_from_body());
  ToProto(keyframe.step_covariance, *proto.mutable_step_covariance());
  for (const PackedScan& scan : keyframe.scans) WritePackedScan(scan, *proto.add_scans());
  if (!keyframe.obstacles.empty()) WriteReport(keyframe.obstacles, *proto.mutable_obstacles());
  if (!keyframe.fix) return;
  proto.mutable_fix()->set_map_id(keyframe.fix->map);
  ToProto(keyframe.fix->map_from_body, *proto.mutable_fix()->mutable_map_from_body());
}

absl::StatusOr<Keyframe> FromProto(const v1::Keyframe& proto) {
  FieldReader read("keyframe");
  Keyframe keyframe{.sequence = read.Counter("sequence", proto.sequence(), 1),
                    .submap = proto.submap(),
                    .stamp_s = read.Finite("stamp_s", proto.stamp_s()),
                    .time_s = read.Signed("time_s", proto.time_s(), kMaxTimeS),
                    .local_from_submap = read.Pose("local_from_submap", proto.local_from_submap()),
                    .submap_from_body = read.Pose("submap_from_body", proto.submap_from_body(), kMaxSubmapM),
                    .step_covariance = read.Matrix("step_covariance", proto.step_covariance()),
                    .obstacles = ReadReport(proto.obstacles(), read)};
  if (proto.has_fix()) {
    keyframe.fix = {proto.fix().map_id(), read.Pose("map_from_body", proto.fix().map_from_body())};
    if (keyframe.fix->map < kFirstSavedMapId) read.Refuse("fix", "is not in a saved map");
  }
  if (proto.submap() >= proto.sequence()) read.Refuse("submap", "is more than the keyframes so far could have begun");
  if (read.AtMost("scans", proto.scans_size(), kMaxScans)) {
    for (const v1::PackedScan& scan : proto.scans()) keyframe.scans.push_back(ReadPackedScan(scan, read));
  }
  return read.Finish(std::move(keyframe));
}

void ToProto(const OccupancyGrid& grid, v1::OccupancyGrid& proto) {
  ToProto(grid.layout().origin, *proto.mutable_origin());
  proto.set_resolution_m(grid.layout().resolution_m);
  proto.set_width(grid.width());
  proto.set_height(grid.height());
  const std::span<const Occupancy> cells = grid.cells();
  for (auto run = cells.begin(); run != cells.end();) {
    const auto end = std::find_if(run, cells.end(), [&](Occupancy cell) { return cell != *run; });
    proto.add_runs(kStatesInRun * (end - run) + static_cast<uint64_t>(*run));
    run = end;
  }
}

absl::StatusOr<OccupancyGrid> FromProto(const v1::OccupancyGrid& proto) {
  FieldReader read("grid");
  const GridLayout layout{.origin = read.Point("origin", proto.origin()),
                          .resolution_m = read.Number("resolution_m", proto.resolution_m(), 1e-3, 100),
                          .width = static_cast<int>(read.Number("width", proto.width(), 0, kMaxGridSide)),
                          .height = static_cast<int>(read.Number("height", proto.height(), 0, kMaxGridSide))};
  size_t left = layout.size();
  for (const uint64_t run : proto.runs()) {
    if (run / kStatesInRun > left || static_cast<Occupancy>(run % kStatesInRun) > Occupancy::kOccupied) {
      read.Refuse("runs", "hold an unknown state, or more cells than the grid");
      break;
    }
    left -= run / kStatesInRun;
  }
  if (left > 0) read.Refuse("runs", "hold fewer cells than the grid");
  COVEY_RETURN_IF_ERROR(read.Finish(layout).status());  // Before any memory is spent.

  OccupancyGrid grid(layout);
  auto next = grid.cells().begin();
  for (const uint64_t run : proto.runs()) {
    next = std::fill_n(next, run / kStatesInRun, static_cast<Occupancy>(run % kStatesInRun));
  }
  return grid;
}

void ToProto(const Trajectories& trajectories, RepeatedTrajectories& proto) {
  for (const auto& [robot, poses] : trajectories) {
    v1::Trajectory& trajectory = *proto.Add();
    trajectory.set_robot(robot);
    for (const StampedPose& pose : poses) {
      v1::StampedPose& stamped = *trajectory.add_poses();
      stamped.set_stamp_s(pose.stamp_s);
      ToProto(pose.pose, *stamped.mutable_map_from_body());
    }
  }
}

absl::StatusOr<Trajectories> FromProto(const RepeatedTrajectories& proto) {
  FieldReader read("trajectory");
  Trajectories trajectories;
  for (const v1::Trajectory& trajectory : proto) {
    std::vector<StampedPose>& poses = trajectories[read.RobotName("robot", trajectory.robot())];
    for (const v1::StampedPose& pose : trajectory.poses()) {
      poses.push_back({read.Finite("stamp_s", pose.stamp_s()), read.Pose("map_from_body", pose.map_from_body())});
    }
  }
  return read.Finish(std::move(trajectories));
}

void ToProto(const MapInfo& info, v1::MapInfo& proto) {
  proto.set_id(info.id);
  for (const std::string& robot : info.robots) proto.add_robots(robot);
  proto.set_submaps(info.submaps);
  proto.set_keyframes(info.keyframes);
  proto.set_loops(info.loops);
  proto.set_explored_m2(info.explored_m2);
  proto.set_saved_as(info.saved_as);
}

absl::StatusOr<MapInfo> FromProto(const v1::MapInfo& proto) {
  FieldReader read("map");
  MapInfo info{.id = proto.id(),
               .submaps = proto.submaps(),
               .keyframes = proto.keyframes(),
               .loops = proto.loops(),
               .explored_m2 = read.Finite("explored_m2", proto.explored_m2()),
               .saved_as = proto.saved_as()};
  for (const std::string& robot : proto.robots()) info.robots.push_back(read.RobotName("robots", robot));
  return read.Finish(std::move(info));
}

}  // namespace covey
