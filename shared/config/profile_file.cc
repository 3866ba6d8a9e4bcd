#include "shared/config/profile_file.h"

#include "shared/config/installation.h"
#include "shared/formats/yaml.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kLargestM = 20;
constexpr double kSmallestM = 0.02;

absl::StatusOr<Footprint> ReadFootprint(const YamlNode& node) {
  Footprint footprint;
  double length_m = 0;
  double width_m = 0;
  YamlFields fields(node);
  fields.Read("radius_m", footprint.disc_radius_m, kSmallestM, kLargestM);
  fields.Read("length_m", length_m, kSmallestM, kLargestM);
  fields.Read("width_m", width_m, kSmallestM, kLargestM);
  const std::span<const YamlNode> corners = fields.List("corners");
  COVEY_RETURN_IF_ERROR(fields.Finish());

  if (node.children.size() == 1 && footprint.disc_radius_m > 0) return footprint;
  if (node.children.size() == 2 && length_m > 0 && width_m > 0) return Footprint::Rectangle(length_m, width_m);
  if (node.children.size() != 1 || corners.size() < 3 || corners.size() > 64) {
    return node.Error("must have radius_m, or length_m and width_m, or from 3 to 64 corners");
  }
  for (const YamlNode& corner : corners) {
    COVEY_ASSIGN_OR_RETURN(const std::vector<double> xy, corner.Numbers("[x, y]", kLargestM));
    footprint.corners.emplace_back(xy[0], xy[1]);
  }
  if (footprint.InnerRadius() <= 0) return node.Error("must surround [0, 0], the point that the robot turns about");
  return footprint;
}

absl::StatusOr<DriveLimits> ReadDrive(const YamlNode& node) {
  DriveLimits drive;
  size_t type = 0;
  YamlFields fields(node);
  fields.ReadChoice("type", type, {"differential"});
  fields.Read("max_speed_mps", drive.max_speed_mps, 0.01, 10);
  fields.Read("max_reverse_speed_mps", drive.max_reverse_speed_mps, 0, 10);
  fields.Read("max_turn_rate_rps", drive.max_turn_rate_rps, 0.05, 10);
  fields.Read("max_acceleration_mps2", drive.max_acceleration_mps2, 0.05, 50);
  fields.Read("max_turn_acceleration_rps2", drive.max_turn_acceleration_rps2, 0.05, 100);
  fields.Read("command_delay_s", drive.command_delay_s, 0, 1);
  fields.Require({"max_speed_mps", "max_turn_rate_rps", "max_acceleration_mps2", "max_turn_acceleration_rps2"});
  COVEY_RETURN_IF_ERROR(fields.Finish());
  return drive;
}

absl::StatusOr<LidarProfile> ReadLidar(const YamlNode& node) {
  LidarProfile lidar;
  Point2 position = Point2::Zero();
  double yaw_deg = 0;
  double fov_deg = 0;
  YamlFields fields(node);
  fields.Read("x_m", position.x(), -kLargestM, kLargestM);
  fields.Read("y_m", position.y(), -kLargestM, kLargestM);
  fields.Read("yaw_deg", yaw_deg, -360, 360);
  fields.Read("upside_down", lidar.upside_down);
  fields.Read("height_m", lidar.height_m, 0.01, kLargestM);
  fields.Read("fov_deg", fov_deg, 10, 360);
  fields.Read("beams", lidar.beams, 10, 8192);
  fields.Read("range_min_m", lidar.range_min_m, 0, 10);
  fields.Read("range_max_m", lidar.range_max_m, 0.5, 100);
  fields.Require({"fov_deg", "range_max_m"});
  COVEY_RETURN_IF_ERROR(fields.Finish());
  if (lidar.range_min_m >= lidar.range_max_m) return node.Find("range_max_m")->Error("must be over range_min_m");
  lidar.body_from_sensor = Pose2(position, Radians(yaw_deg));
  lidar.fov = Radians(fov_deg);
  return lidar;
}

}  // namespace

absl::StatusOr<RobotProfile> LoadRobotProfile(const std::string& name_or_path) {
  COVEY_ASSIGN_OR_RETURN(const std::filesystem::path path, FindConfig("robots", name_or_path));
  COVEY_ASSIGN_OR_RETURN(const YamlNode file, ReadYaml(path));
  RobotProfile profile{.name = path.stem(), .lidars = {}};
  YamlFields fields(file);
  fields.Read("name", profile.name);
  fields.Read("height_m", profile.height_m, kSmallestM, kLargestM);
  const YamlNode* footprint = fields.Child("footprint");
  const YamlNode* drive = fields.Child("drive");
  const std::span<const YamlNode> lidars = fields.List("lidars");
  fields.Require({"footprint", "height_m", "drive", "lidars"});
  COVEY_RETURN_IF_ERROR(fields.Finish());

  COVEY_ASSIGN_OR_RETURN(profile.footprint, ReadFootprint(*footprint));
  COVEY_ASSIGN_OR_RETURN(profile.drive, ReadDrive(*drive));
  if (lidars.empty() || lidars.size() > 4) return file.Find("lidars")->Error("must list from 1 to 4 lidars");
  for (const YamlNode& lidar : lidars) {
    COVEY_ASSIGN_OR_RETURN(profile.lidars.emplace_back(), ReadLidar(lidar));
  }
  return profile;
}

}  // namespace covey
