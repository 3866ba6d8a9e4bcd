#include "cli/replay/particle_replay.h"

#include <absl/strings/str_format.h>

#include "server/mapping/submap.h"
#include "shared/grid/evidence_grid.h"

namespace covey {
namespace {

constexpr double kViewEveryM = 1;
constexpr size_t kMostKeyframesInView = 8;
constexpr double kViewReachM = 20;
constexpr double kViewSpacingM = 0.1;
constexpr double kFarthestCells = 10'000;  // From the start. A map is drawn as one rectangle.

OccupancyGrid AsOneGrid(const EvidenceGrid& evidence) {
  constexpr int kCells = EvidenceGrid::kTileCells;
  if (evidence.tiles().empty()) return {};
  Cell low = evidence.tiles().begin()->first;
  Cell high = low;
  for (const auto& [tile, cells] : evidence.tiles()) {
    low = {std::min(low.x, tile.x), std::min(low.y, tile.y)};
    high = {std::max(high.x, tile.x), std::max(high.y, tile.y)};
  }
  OccupancyGrid grid({Point2(low.x, low.y) * evidence.tile_lattice().resolution_m, evidence.resolution_m(),
                      (high.x - low.x + 1) * kCells, (high.y - low.y + 1) * kCells});
  for (const auto& [tile, cells] : evidence.tiles()) {
    const Cell corner{(tile.x - low.x) * kCells, (tile.y - low.y) * kCells};
    for (int index = 0; index < kCells * kCells; ++index) {
      const Cell cell{index % kCells, index / kCells};
      grid[corner + cell] = cells.At(cell);
    }
  }
  return grid;
}

}  // namespace

ParticleReplay::ParticleReplay(const LocalMapperOptions& local, const MapperOptions& map, int particles)
    : local_(local), resolution_m_(map.resolution_m), particles_(particles) {
  local_.skip_movers = false;  // A log's odometry may lag its scans.
}

absl::Status ParticleReplay::StartRobot(const std::string& name) {
  robots_.push_back({name, LocalMapper(local_), ParticleMapper(particles_)});
  return absl::OkStatus();
}

absl::Status ParticleReplay::Add(const SensorFrame& frame) {
  Robot& robot = robots_.back();
  std::optional<Keyframe> keyframe = robot.tracker.Update(frame);
  const Pose2& pose = robot.local_path.emplace_back(StampedPose{frame.stamp_s, robot.tracker.local_from_body()}).pose;
  if (!keyframe) return absl::OkStatus();
  if (pose.position().norm() > kFarthestCells * resolution_m_) {
    return absl::OutOfRangeError(
        absl::StrFormat("the robot is %.0f m from its start, too far to draw; raise server.mapping.resolution_m",
                        pose.position().norm()));
  }
  robot.keyframes.emplace_back(robot.local_path.size() - 1, *std::move(keyframe));
  if (robot.views.empty() || Distance(robot.local_path[robot.views.back()].pose, pose) >= kViewEveryM ||
      robot.keyframes.size() - robot.keyframes_viewed >= kMostKeyframesInView) {
    CloseView(robot);
  }
  return absl::OkStatus();
}

void ParticleReplay::CloseView(Robot& robot) {
  const Pose2 local_from_view = robot.keyframes.back().second.local_from_body();
  UncertainPose step{robot.views.empty() ? local_from_view : Pose2()};
  SurfaceMap fused;
  for (size_t i = robot.keyframes_viewed; i < robot.keyframes.size(); ++i) {
    const Keyframe& keyframe = robot.keyframes[i].second;
    if (i > 0) step = step * StepBetween(robot.keyframes[i - 1].second, keyframe);
    fused.Insert(ExtractSurfacePoints(keyframe.scans), local_from_view.Inverse() * keyframe.local_from_body());
  }
  SurfacePoints points = Thin(fused.points(), kViewSpacingM);
  std::erase_if(points, [](const SurfacePoint& point) { return point.position.norm() > kViewReachM; });
  robot.filter.Add(step, std::move(points));
  robot.views.push_back(robot.keyframes.back().first);
  robot.keyframes_viewed = robot.keyframes.size();
}

std::vector<MapWithPaths> ParticleReplay::Finish(Coverage /*coverage*/) {
  std::vector<MapWithPaths> maps;
  for (Robot& robot : robots_) {
    if (robot.keyframes.empty()) continue;
    if (robot.keyframes_viewed < robot.keyframes.size()) CloseView(robot);
    std::vector<StampedPose> best;
    for (const Pose2& pose : robot.filter.BestPath()) best.push_back({.pose = pose});
    std::vector<StampedPose> path = FollowKeyframes(robot.local_path, robot.views, best);
    EvidenceGrid evidence(resolution_m_);
    for (const auto& [index, keyframe] : robot.keyframes) {
      for (const PackedScan& scan : keyframe.scans) evidence.Insert(scan, path[index].pose);
    }
    maps.push_back({static_cast<MapId>(maps.size() + 1), AsOneGrid(evidence), {{robot.name, std::move(path)}}});
  }
  return maps;
}

MappingCounts ParticleReplay::counts() {
  MappingCounts counts;
  for (const Robot& robot : robots_) counts.keyframes += static_cast<int>(robot.keyframes.size());
  return counts;
}

}  // namespace covey
