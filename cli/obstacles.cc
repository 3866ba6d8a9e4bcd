#include <absl/strings/str_format.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <iostream>
#include <memory>
#include <utility>

#include "agent/obstacles/depth_picture.h"
#include "agent/obstacles/floor_plane.h"
#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/settings/settings.h"
#include "cli/survey/pcd_file.h"
#include "cli/survey/survey.h"
#include "cli/survey/survey_picture.h"
#include "shared/config/profile_file.h"
#include "shared/config/terminal.h"
#include "shared/formats/files.h"

namespace covey {
namespace {

constexpr size_t kMostSurveyBytes = size_t{256} << 20;
constexpr double kUnnamedRobotHeightM = 1.5;
constexpr size_t kObstaclesListed = 20;

struct ObstaclesFlags {
  std::filesystem::path file;
  std::filesystem::path out = "obstacles.png";
  std::optional<std::string> robot;
  std::optional<double> height_m;
  std::optional<double> pitch_deg;
  std::optional<double> roll_deg;
  std::optional<double> floor_m;
  ConfigSources config;
  bool json = false;
};

struct Examination {
  FloorSurvey survey;
  std::optional<Point2> camera;
  Json json;
  std::string text;
};

void DescribeMount(const CameraMount& mount, const std::string& key, const std::string& source, Examination& result) {
  const double pitch_deg = Rounded(Degrees(mount.pitch), 1);
  const double roll_deg = Rounded(Degrees(mount.roll), 1);
  result.json[key] = {{"height_m", Rounded(mount.position.z(), 3)}, {"pitch_deg", pitch_deg}, {"roll_deg", roll_deg}};
  absl::StrAppendFormat(&result.text, "mount      {height_m: %.2f, pitch_deg: %.1f, roll_deg: %.1f}, %s\n",
                        mount.position.z(), pitch_deg, roll_deg, source);
}

// Flags come before the profile's camera, and that before what the floor shows.
absl::StatusOr<Examination> ExamineCloud(DepthCloud cloud, RobotProfile robot, const ObstacleOptions& options,
                                         const ObstaclesFlags& flags) {
  if (flags.floor_m) return absl::InvalidArgumentError("is a cloud, and --floor is for an octree; give --height");
  const std::vector<CameraProfile> own = std::exchange(robot.cameras, {CameraOf(cloud)});
  if (!IsUsable(cloud, robot)) {
    return absl::InvalidArgumentError("has no point in front of the camera; give metres, with z forward and y down");
  }
  const std::optional<CameraMount> found = FindMount(cloud.points, options.depth_noise_m);
  if (own.empty() && !found && !flags.height_m) {
    return absl::InvalidArgumentError(
        "shows no floor; give --height and --pitch, and check that it is in metres, with z forward and y down");
  }
  CameraMount& mount = robot.cameras.front().mount;
  mount = own.empty() ? found.value_or(CameraMount{}) : own.front().mount;
  if (flags.height_m) mount.position.z() = *flags.height_m;
  if (flags.pitch_deg) mount.pitch = Radians(*flags.pitch_deg);
  if (flags.roll_deg) mount.roll = Radians(*flags.roll_deg);

  Examination result{SurveyCloud(cloud, robot, options), mount.position.head<2>()};
  result.json = {{"points", cloud.points.size()}, {"measured", std::ranges::count_if(cloud.points, IsMeasured)}};
  result.text = absl::StrFormat("points     %d, of which %d are measured\n", cloud.points.size(),
                                result.json["measured"].get<int>());
  const bool is_given = !own.empty() || flags.height_m || flags.pitch_deg || flags.roll_deg;
  absl::StrAppendFormat(&result.text, "range      %g m\n", options.range_m);
  DescribeMount(mount, "mount", is_given ? "as given" : "from the floor", result);
  if (!is_given || !found) return result;
  DescribeMount(*found, "mount_from_floor", "from the floor", result);
  if (std::hypot(found->pitch - mount.pitch, found->roll - mount.roll) > Leveller::kMostTilt ||
      std::abs(found->position.z() - mount.position.z()) > Leveller::kMostRiseM) {
    PrintWarning("the floor is not where the given mount puts it, so it may show as obstacles; use the floor's mount");
  }
  return result;
}

absl::StatusOr<Examination> ExamineOctree(const OctreeFile& octree, const RobotProfile& robot,
                                          const ObstacleOptions& options, const ObstaclesFlags& flags) {
  if (flags.height_m || flags.pitch_deg || flags.roll_deg) {
    return absl::InvalidArgumentError("is an octree, which has no mount; give --floor to say where its floor is");
  }
  const double floor_m = flags.floor_m.value_or(FindFloorLevel(octree).value_or(0));
  COVEY_ASSIGN_OR_RETURN(FloorSurvey survey, SurveyOctree(octree, floor_m, robot.height_m, options));
  return Examination{
      .survey = std::move(survey),
      .json = {{"voxel_m", octree.voxel_m}, {"floor_z_m", Rounded(floor_m, 3)}},
      .text = absl::StrFormat("voxels     %g m, with the floor at z = %.2f m\n", octree.voxel_m, floor_m)};
}

absl::StatusOr<Examination> Examine(const ObstaclesFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Settings settings, LoadSettings(flags.config));
  ObstacleOptions options = settings.agent.obstacles;
  options.use_depth = true;
  RobotProfile robot{.footprint = Footprint::Disc(0), .height_m = kUnnamedRobotHeightM};
  if (flags.robot) {
    COVEY_ASSIGN_OR_RETURN(robot, LoadRobotProfile(*flags.robot));
  }
  COVEY_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(flags.file, kMostSurveyBytes));
  const std::string name = flags.file.string();
  absl::StatusOr<Examination> result;
  if (IsOctree(bytes)) {
    COVEY_ASSIGN_OR_RETURN(const OctreeFile octree, ParseOctree(bytes, name));
    result = ExamineOctree(octree, robot, options, flags);
  } else {
    COVEY_ASSIGN_OR_RETURN(DepthCloud cloud, ParsePcd(bytes, name));
    result = ExamineCloud(std::move(cloud), robot, options, flags);
  }
  if (!result.ok()) return At(name, result.status());
  result->json["robot_height_m"] = robot.height_m;
  absl::StrAppendFormat(&result->text, "robot      %g m high\n", robot.height_m);
  return result;
}

void DescribeObstacles(std::vector<Obstacle> obstacles, Examination& result) {
  const Point2 origin = result.camera.value_or(Point2::Zero());
  std::ranges::stable_sort(obstacles, {},
                           [&](const Obstacle& obstacle) { return SignedDistance(obstacle.outline, origin); });
  absl::StrAppendFormat(&result.text, "obstacles  %d%s\n", obstacles.size(),
                        obstacles.size() > kObstaclesListed ? "; --json lists them all" : "");
  Json& list = result.json["obstacles"] = Json::array();
  for (const auto& [outline, headroom_m] : obstacles) {
    Json corners = Json::array();
    Eigen::AlignedBox2d bounds;
    for (const Point2& corner : outline) {
      corners.push_back({Rounded(corner.x(), 3), Rounded(corner.y(), 3)});
      bounds.extend(corner);
    }
    list.push_back({{"polygon", std::move(corners)}, {"headroom_m", Rounded(headroom_m, 2)}});
    if (list.size() > kObstaclesListed) continue;
    absl::StrAppendFormat(&result.text, "  x %5.2f to %5.2f, y %5.2f to %5.2f, headroom %.2f m\n", bounds.min().x(),
                          bounds.max().x(), bounds.min().y(), bounds.max().y(), headroom_m);
  }
}

absl::Status ShowObstacles(const ObstaclesFlags& flags) {
  std::error_code error;
  if (std::filesystem::equivalent(flags.file, flags.out, error)) {
    return absl::InvalidArgumentError("--out is the file to be read; give the picture a name of its own");
  }
  COVEY_ASSIGN_OR_RETURN(Examination result, Examine(flags));
  COVEY_RETURN_IF_ERROR(WriteFile(flags.out, DrawSurveyPng(result.survey, result.camera)));
  const OccupancyGrid& floor = result.survey.floor;
  const double cell_m2 = floor.layout().resolution_m * floor.layout().resolution_m;
  const double free_m2 = static_cast<double>(std::ranges::count(floor.cells(), Occupancy::kFree)) * cell_m2;
  result.json["free_floor_m2"] = Rounded(free_m2, 2);
  absl::StrAppendFormat(&result.text, "floor      %.1f m² seen free\n", free_m2);
  DescribeObstacles(result.survey.obstacles, result);
  result.json["picture"] = flags.out.string();
  std::cout << (flags.json ? FormatJson(result.json)
                           : result.text + "picture    " + Printable(flags.out.string()) + "\n");
  return absl::OkStatus();
}

}  // namespace

void AddObstaclesCommand(Command covey) {
  const auto flags = std::make_shared<ObstaclesFlags>();
  Command command = covey.Subcommand("obstacles", "Find the floor and the obstacles in a depth cloud or an octree.",
                                     "covey obstacles cloud.pcd --out obstacles.png");
  command.Add("file", "CLOUD.pcd|MAP.bt", flags->file, "A cloud in the camera's optical frame, or an OctoMap.")
      .Required();
  command.Add("--out", "FILE.png", flags->out, "Where to draw the result; obstacles.png if absent.");
  command.Add("--robot", "PROFILE", flags->robot, "Use this robot's height, body, mask and first camera's mount.");
  command.Add("--height", "METRES", flags->height_m, "Of the camera. The mount is found from the floor if absent.")
      .Range(0.01, 10);
  command.Add("--pitch", "DEGREES", flags->pitch_deg, "How far the camera looks down.").Range(-90, 90);
  command.Add("--roll", "DEGREES", flags->roll_deg, "How far it leans to its right.").Range(-180, 180);
  command.Add("--floor", "METRES", flags->floor_m, "The z of an octree's floor; found if absent.").Range(-1000, 1000);
  command.AddConfig(flags->config);
  command.AddSwitch("--json", flags->json, "Print JSON.");
  command.OnRun([flags] { return ShowObstacles(*flags); });
}

}  // namespace covey
