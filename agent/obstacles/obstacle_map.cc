#include "agent/obstacles/obstacle_map.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "agent/obstacles/cloud_filter.h"
#include "agent/obstacles/cloud_scan.h"
#include "agent/obstacles/depth_picture.h"
#include "agent/obstacles/floor_plane.h"
#include "agent/obstacles/ground.h"
#include "agent/obstacles/lookout.h"
#include "agent/obstacles/reporter.h"
#include "agent/obstacles/voxel_tree.h"

namespace covey {
namespace {

constexpr double kNewsPeriodS = 1;
// From much further than it was seen, a thin thing may fall between the rays.
constexpr float kAlwaysClearedM = 3;
constexpr float kClearedBeyondSightM = 1;

std::vector<Point2> ReturnsOf(std::span<const Scan> scans, const Pose2& local_from_body, double range_m) {
  std::vector<Point2> returns;
  for (const Scan& scan : scans) {
    for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
      if (!scan.IsReturn(beam) || scan.ranges_m[beam] > range_m) continue;
      returns.push_back(local_from_body * scan.PointInBody(beam));
    }
  }
  return returns;
}

}  // namespace

struct ObstacleMap::State {
  // All that the cameras have seen.
  struct Scene {
    explicit Scene(const ObstacleOptions& options, const RobotProfile& profile)
        : tree(options.voxel_m), ground(options.voxel_m, options.range_m), lookout(profile) {}

    VoxelTree tree;
    Ground ground;
    Lookout lookout;
    Reporter reporter;
    std::vector<Obstacle> obstacles;
    std::vector<Point2> points;
    std::vector<Point2> inherited;  // The points of the scene that this replaced, while some are too near to see.
  };

  struct Camera {
    Leveller leveller;
    double heard_s = -std::numeric_limits<double>::infinity();
    bool is_blinded = false;  // By something too near to measure, which blanks pixels as an empty view does.
  };

  void Insert(const DepthCloud& cloud, const Pose2& local_from_body, std::span<const NearbyRobot> robots);
  void Mark(const DepthPicture& picture, const Pose2& local_from_body, std::span<const NearbyRobot> robots);
  void ClearAndProject(const DepthPicture& picture, const Pose2& local_from_body, Camera& camera);
  void Outline();

  ObstacleOptions options;
  RobotProfile profile;
  CloudScanner scanner;
  std::vector<Scan> cut_scans;
  std::optional<double> cut_s;
  std::vector<Camera> cameras;
  std::optional<Scene> scene;  // While a camera is in use.
  uint32_t pictures = 0;
  uint64_t clouds_dropped = 0;
  double time_s = 0;
  double reported_s = 0;
};

void ObstacleMap::State::Insert(const DepthCloud& cloud, const Pose2& local_from_body,
                                std::span<const NearbyRobot> robots) {
  const CameraProfile& camera = profile.cameras[cloud.camera];
  const CameraMount& mount = MountOf(cloud, camera);
  const Eigen::Isometry3f body_from_optical =
      options.level_floor ? cameras[cloud.camera].leveller.Level(cloud.points, mount, options.depth_noise_m)
                          : BodyFromOptical(mount);
  const DepthPicture picture(cloud, camera, body_from_optical, options);
  ++pictures;
  scene->ground.Follow(local_from_body.position());
  scene->ground.Look(picture, local_from_body, options.range_m);
  Mark(picture, local_from_body, robots);
  ClearAndProject(picture, local_from_body, cameras[cloud.camera]);
}

void ObstacleMap::State::Mark(const DepthPicture& picture, const Pose2& local_from_body,
                              std::span<const NearbyRobot> robots) {
  const Point2 origin = scene->ground.layout().origin;
  const Pose2 grid_from_body(local_from_body.position() - origin, local_from_body.yaw());
  for (const Eigen::Vector3f& point : FilterCloud(picture.Things(), grid_from_body, profile, options)) {
    const Point2 place = origin + point.head<2>().cast<double>();
    if (std::ranges::any_of(robots, [&](const NearbyRobot& robot) { return robot.MayCover(place); })) continue;
    scene->tree.Hit({.point = Eigen::Vector3f(place.x(), place.y(), point.z()),
                     .seen_from_m = static_cast<float>((place - local_from_body.position()).norm()),
                     .picture = pictures});
  }
}

void ObstacleMap::State::ClearAndProject(const DepthPicture& picture, const Pose2& local_from_body, Camera& camera) {
  Ground& ground = scene->ground;
  const Pose2 body_from_local = local_from_body.Inverse();
  const double body_radius_m = profile.footprint.OuterRadius();
  const bool was_blinded = std::exchange(camera.is_blinded, false);
  ground.StartProjection();
  scene->tree.Sweep([&](const Voxel& voxel, bool is_firm) {
    const Point2 place = voxel.point.head<2>().cast<double>();
    const Point2 in_body = body_from_local * place;
    const double range_m = in_body.norm();
    if (!ground.layout().Contains(ground.layout().CellAt(place))) return VoxelFate::kDelete;
    if (range_m < body_radius_m && profile.footprint.DistanceTo(in_body) < 0) return VoxelFate::kDelete;
    const bool is_hit = voxel.picture == pictures;
    ground.Project(voxel, is_hit && is_firm && range_m < picture.sure_depth_m());
    if (is_hit || range_m > std::max(kAlwaysClearedM, voxel.seen_from_m + kClearedBeyondSightM))
      return VoxelFate::kKeep;
    const PointSight sight = picture.SightOf(Eigen::Vector3f(in_body.x(), in_body.y(), voxel.point.z()));
    camera.is_blinded = camera.is_blinded || sight == PointSight::kTooNear;
    const bool is_missed = sight == PointSight::kSeenPast || (sight == PointSight::kBlank && !was_blinded);
    return is_missed ? VoxelFate::kMiss : VoxelFate::kKeep;
  });
  ground.FinishProjection();
}

void ObstacleMap::State::Outline() {
  scene->obstacles = scene->ground.Outlines();
  scene->points = scene->ground.EdgePoints();
  if (!scene->lookout.trusts_start()) scene->inherited.clear();
  scene->points.insert(scene->points.end(), scene->inherited.begin(), scene->inherited.end());
}

ObstacleMap::ObstacleMap(const ObstacleOptions& options, const RobotProfile& profile)
    : state_(std::make_unique<State>(State{options, profile, CloudScanner(options, profile)})) {
  Configure(options);
}

ObstacleMap::ObstacleMap(ObstacleMap&&) noexcept = default;
ObstacleMap& ObstacleMap::operator=(ObstacleMap&&) noexcept = default;
ObstacleMap::~ObstacleMap() = default;

void ObstacleMap::Configure(const ObstacleOptions& options) {
  State& state = *state_;
  const ObstacleOptions old = std::exchange(state.options, options);
  state.scanner = CloudScanner(options, state.profile);
  if (!options.use_depth || state.profile.cameras.empty()) return state.scene.reset();
  if (state.scene && options.voxel_m == old.voxel_m && options.range_m == old.range_m) return;
  std::vector<Point2> known(points().begin(), points().end());
  state.scene.emplace(options, state.profile).inherited = std::move(known);
  state.cameras.assign(state.profile.cameras.size(), {});
}

const std::vector<Scan>& ObstacleMap::CutScans(const SensorFrame& frame) {
  if (std::exchange(state_->cut_s, frame.time_s) != frame.time_s) state_->cut_scans = state_->scanner.Cut(frame);
  return state_->cut_scans;
}

void ObstacleMap::Update(const SensorFrame& frame, const Pose2& local_from_body, std::span<const NearbyRobot> robots) {
  State& state = *state_;
  state.time_s = frame.time_s;
  const uint32_t pictures_before = state.pictures;
  for (const DepthCloud& cloud : frame.clouds) {
    if (!IsUsable(cloud, state.profile)) {
      ++state.clouds_dropped;
    } else if (state.scene) {
      state.Insert(cloud, local_from_body, robots);
      state.cameras[cloud.camera].heard_s = frame.time_s;
    }
  }
  if (!state.scene) return;
  State::Scene& scene = *state.scene;
  if (state.pictures != pictures_before) {
    state.Outline();
    const std::vector<Scan>& scans = state.profile.lidars.empty() ? state.cut_scans : frame.scans;
    const std::vector<Point2> returns = ReturnsOf(scans, local_from_body, state.options.range_m);
    scene.reporter.Update(scene.ground, local_from_body.position(), returns);
    scene.lookout.SettleStart(scene.ground, local_from_body.position(),
                              state.options.use_lidar ? returns : std::span<const Point2>());
  }
  scene.ground.StandOn(state.profile.footprint, local_from_body);
  scene.lookout.Update(scene.ground, local_from_body.position());
}

std::span<const Obstacle> ObstacleMap::obstacles() const {
  return state_->scene ? state_->scene->obstacles : std::span<const Obstacle>();
}

std::span<const Point2> ObstacleMap::points() const {
  return state_->scene ? state_->scene->points : std::span<const Point2>();
}

bool ObstacleMap::HasSeenFloor(const Point2& point) const {
  if (!state_->scene) return false;
  const Ground& ground = state_->scene->ground;
  const FloorCell cell = ground.floor().ValueOr(ground.layout().CellAt(point), {});
  return cell.is_glimpsed && !cell.is_hole();
}

std::span<const Point2> ObstacleMap::unseen_edge() const {
  return state_->scene && state_->options.look_first ? state_->scene->lookout.unseen_edge() : std::span<const Point2>();
}

std::optional<Point2> ObstacleMap::WhereToLook(std::span<const Point2> path) const {
  if (!state_->scene || !state_->options.look_first) return std::nullopt;
  return state_->scene->lookout.WhereToLook(state_->scene->ground, path);
}

std::vector<Point2> ObstacleMap::WayToSee(const Point2& spot) const {
  return state_->scene ? state_->scene->lookout.WayToSee(state_->scene->ground, spot) : std::vector<Point2>();
}

std::optional<double> ObstacleMap::heard_s() const {
  if (!state_->scene) return std::nullopt;
  return std::ranges::min_element(state_->cameras, {}, &State::Camera::heard_s)->heard_s;
}

uint64_t ObstacleMap::clouds_dropped() const { return state_->clouds_dropped; }

void ObstacleMap::Clear() { ClearBeyond(Point2::Zero(), -1); }

void ObstacleMap::ClearBeyond(const Point2& centre, double radius_m) {
  State& state = *state_;
  if (!state.scene) return;
  Ground& ground = state.scene->ground;
  const bool has_lidar = state.options.use_lidar && !state.profile.lidars.empty();
  ground.ForgetBeyond(centre, radius_m, has_lidar ? state.profile.lidars.front().height_m : 0);
  ground.StartProjection();
  state.scene->tree.Sweep([&](const Voxel& voxel, bool) {
    const Point2 place = ground.layout().CentreOf(ground.layout().CellAt(voxel.point.head<2>().cast<double>()));
    if ((place - centre).norm() > radius_m) return VoxelFate::kDelete;
    ground.Project(voxel, false);
    return VoxelFate::kKeep;
  });
  ground.FinishProjection();
  const double blind_m = BlindRadius(state.profile);
  std::erase_if(state.scene->inherited, [&](const Point2& point) {
    return radius_m < 0 || (point - centre).norm() > std::max(radius_m, blind_m);
  });
  state.Outline();
}

std::string ObstacleMap::EncodeOctree() const {
  if (!state_->scene) return VoxelTree(state_->options.voxel_m).Encode({}, {});
  const Ground& ground = state_->scene->ground;
  std::vector<Point2> floor;
  std::vector<Point2> holes;
  for (size_t index = 0; index < ground.layout().size(); ++index) {
    const FloorCell& cell = ground.floor().cells()[index];
    if (!cell.is_hole() && !cell.is_glimpsed) continue;
    (cell.is_hole() ? holes : floor).push_back(ground.layout().CentreOf(ground.layout().CellOf(index)));
  }
  return state_->scene->tree.Encode(floor, holes);
}

bool ObstacleMap::HasNews() const {
  return state_->scene && state_->scene->reporter.HasNews() && state_->time_s - state_->reported_s >= kNewsPeriodS;
}

ObstacleReport ObstacleMap::TakeReport(const Pose2& local_from_body) {
  if (!state_->scene) return {};
  state_->reported_s = state_->time_s;
  ObstacleReport report = state_->scene->reporter.Take(state_->scene->ground, local_from_body.position());
  const Pose2 body_from_local = local_from_body.Inverse();
  for (Obstacle& obstacle : report.obstacles) obstacle.outline = Transform(body_from_local, obstacle.outline);
  for (Polygon& polygon : report.clear) polygon = Transform(body_from_local, polygon);
  return report;
}

}  // namespace covey
