#include "shared/config/profile_file.h"

#include "shared/config/installation.h"
#include "shared/formats/yaml.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kLargestM = 20;
constexpr double kSmallestM = 0.02;

absl::StatusOr<Point2> ReadBodyPoint(const YamlNode& node) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<double> xy, node.Numbers("[x, y]", kLargestM));
  return Point2(xy[0], xy[1]);
}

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
    COVEY_ASSIGN_OR_RETURN(footprint.corners.emplace_back(), ReadBodyPoint(corner));
  }
  if (footprint.InnerRadius() <= 0) return node.Error("must surround [0, 0], the point that the robot turns about");
  return footprint;
}

void ReadCar(YamlFields& fields, DriveLimits& drive) {
  CarGeometry& car = drive.car;
  fields.Read("wheelbase_m", car.wheelbase_m, kSmallestM, kLargestM);
  fields.Read("track_m", car.track_m, kSmallestM, kLargestM);
  car.rear_axle_x_m = -car.wheelbase_m / 2;
  fields.Read("rear_axle_x_m", car.rear_axle_x_m, -kLargestM, kLargestM);
  fields.Read("max_steering_rad", car.max_steering_angle, 0.05, 1.4);
  fields.Read("max_steering_rate_rps", car.max_steering_rate_rps, 0.05, 20);
  fields.Require({"wheelbase_m", "track_m", "max_steering_rad"});
  // How fast a car turns follows from how it steers.
  drive.max_turn_rate_rps = drive.max_speed_mps / car.MinTurnRadius();
  drive.max_turn_acceleration_rps2 = drive.max_speed_mps * car.max_steering_rate_rps / car.wheelbase_m;
}

absl::StatusOr<DriveLimits> ReadDrive(const YamlNode& node) {
  DriveLimits drive;
  size_t type = 0;
  YamlFields fields(node);
  fields.ReadChoice("type", type, {"differential", "omnidirectional", "ackermann"});
  COVEY_RETURN_IF_ERROR(fields.status());  // The type says which keys there are.
  drive.type = static_cast<DriveType>(type);
  fields.Read("max_speed_mps", drive.max_speed_mps, 0.01, 10);
  fields.Read("max_acceleration_mps2", drive.max_acceleration_mps2, 0.05, 50);
  fields.Read("command_delay_s", drive.command_delay_s, 0, 1);
  fields.Require({"max_speed_mps", "max_acceleration_mps2"});
  if (drive.type == DriveType::kOmnidirectional) {
    drive.max_reverse_speed_mps = drive.max_speed_mps;
  } else {
    fields.Read("max_reverse_speed_mps", drive.max_reverse_speed_mps, 0, 10);
  }
  if (drive.type == DriveType::kAckermann) {
    ReadCar(fields, drive);
  } else {
    fields.Read("max_turn_rate_rps", drive.max_turn_rate_rps, 0.05, 10);
    fields.Read("max_turn_acceleration_rps2", drive.max_turn_acceleration_rps2, 0.05, 100);
    fields.Require({"max_turn_rate_rps", "max_turn_acceleration_rps2"});
  }
  COVEY_RETURN_IF_ERROR(fields.Finish());
  if (drive.type == DriveType::kAckermann && drive.car.MinTurnRadius() <= drive.car.track_m / 2) {
    return node.Find("max_steering_rad")->Error("would turn the car about a point between its wheels; lessen it");
  }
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

absl::StatusOr<CameraProfile> ReadCamera(const YamlNode& node) {
  CameraProfile camera;
  YamlFields fields(node);
  const auto read_angle = [&](std::string_view key, double& angle, double min_deg, double max_deg) {
    double degrees = Degrees(angle);
    fields.Read(key, degrees, min_deg, max_deg);
    angle = Radians(degrees);
  };
  fields.Read("x_m", camera.mount.position.x(), -kLargestM, kLargestM);
  fields.Read("y_m", camera.mount.position.y(), -kLargestM, kLargestM);
  fields.Read("height_m", camera.mount.position.z(), 0.01, kLargestM);
  read_angle("roll_deg", camera.mount.roll, -360, 360);
  read_angle("pitch_deg", camera.mount.pitch, -90, 90);
  read_angle("yaw_deg", camera.mount.yaw, -360, 360);
  read_angle("horizontal_fov_deg", camera.horizontal_fov, 10, 160);
  read_angle("vertical_fov_deg", camera.vertical_fov, 10, 160);
  fields.Read("columns", camera.columns, 8, 1280);
  fields.Read("rows", camera.rows, 8, 800);
  fields.Read("rate_hz", camera.rate_hz, 1, 100);
  fields.Read("range_min_m", camera.range_min_m, 0, 10);
  fields.Read("range_max_m", camera.range_max_m, 0.5, 100);
  fields.Require({"height_m"});
  COVEY_RETURN_IF_ERROR(fields.Finish());
  if (camera.range_min_m >= camera.range_max_m) return node.Error("must have range_max_m over range_min_m");
  return camera;
}

absl::StatusOr<BodyBox> ReadBodyBox(const YamlNode& node) {
  YamlFields fields(node);
  const YamlNode* low = fields.Child("low");
  const YamlNode* high = fields.Child("high");
  fields.Require({"low", "high"});
  COVEY_RETURN_IF_ERROR(fields.Finish());
  COVEY_ASSIGN_OR_RETURN(const std::vector<double> from, low->Numbers("[x, y, z]", kLargestM));
  COVEY_ASSIGN_OR_RETURN(const std::vector<double> to, high->Numbers("[x, y, z]", kLargestM));
  const BodyBox box{{from[0], from[1], from[2]}, {to[0], to[1], to[2]}};
  if ((box.high - box.low).minCoeff() <= 0) return high->Error("must be over low in each of x, y and z");
  return box;
}

// Reads each item of the list at `key`, which may be absent.
template <typename Item>
absl::Status ReadItems(const YamlNode& file, std::string_view key, size_t most,
                       absl::StatusOr<Item> (*read)(const YamlNode&), std::vector<Item>& items) {
  const YamlNode* list = file.Find(key);
  if (list == nullptr) return absl::OkStatus();
  if (list->children.size() > most) return list->Error("must list at most " + std::to_string(most));
  for (const YamlNode& item : list->children) {
    COVEY_ASSIGN_OR_RETURN(items.emplace_back(), read(item));
  }
  return absl::OkStatus();
}

// A scan names its lidar only by the mount.
absl::Status CheckMountsDiffer(std::span<const LidarProfile> lidars, std::span<const YamlNode> nodes) {
  for (size_t index = 0; index < lidars.size(); ++index) {
    const Pose2& mount = lidars[index].body_from_sensor;
    for (const LidarProfile& earlier : lidars.first(index)) {
      if (Distance(mount, earlier.body_from_sensor) + AngleBetween(mount, earlier.body_from_sensor) > 0) continue;
      return nodes[index].Error("has the mount of another lidar, so their scans cannot be told apart; move it by 1 mm");
    }
  }
  return absl::OkStatus();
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
  const bool has_camera = !fields.List("cameras").empty();
  fields.List("mask");
  fields.List("cliff_sensors");
  fields.Read("bumper", profile.has_bumper);
  fields.Read("imu", profile.has_imu);
  const YamlNode* antenna = fields.Child("gnss_antenna");
  size_t planner = 0;
  fields.ReadChoice("planner", planner, {"dwa", "teb", "vfh"});
  profile.planner = static_cast<PlannerKind>(planner);
  fields.Require({"footprint", "height_m", "drive"});
  if (!has_camera) fields.Require({"lidars"});
  COVEY_RETURN_IF_ERROR(fields.Finish());

  COVEY_ASSIGN_OR_RETURN(profile.footprint, ReadFootprint(*footprint));
  COVEY_ASSIGN_OR_RETURN(profile.drive, ReadDrive(*drive));
  if (profile.footprint.DistanceTo({profile.drive.car.rear_axle_x_m, 0}) >= 0) {
    return drive->Error("has its rear axle outside the footprint; set rear_axle_x_m to where it is");
  }
  if ((lidars.empty() && !has_camera) || lidars.size() > 4) {
    return file.Find("lidars")->Error("must list from 1 to 4 lidars, or none if there are cameras");
  }
  COVEY_RETURN_IF_ERROR(ReadItems(file, "lidars", 4, ReadLidar, profile.lidars));
  COVEY_RETURN_IF_ERROR(CheckMountsDiffer(profile.lidars, lidars));
  if (lidars.empty() && profile.drive.type == DriveType::kAckermann) {
    return drive->Error("is a car's, which needs a lidar; list one under lidars");
  }
  COVEY_RETURN_IF_ERROR(ReadItems(file, "cameras", 4, ReadCamera, profile.cameras));
  COVEY_RETURN_IF_ERROR(ReadItems(file, "mask", 16, ReadBodyBox, profile.mask));
  COVEY_RETURN_IF_ERROR(ReadItems(file, "cliff_sensors", 16, ReadBodyPoint, profile.cliff_sensors));
  if (antenna != nullptr) {
    COVEY_ASSIGN_OR_RETURN(profile.gnss_antenna, ReadBodyPoint(*antenna));
  }
  return profile;
}

}  // namespace covey
