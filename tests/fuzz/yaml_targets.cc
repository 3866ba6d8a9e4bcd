#include "tests/fuzz/yaml_targets.h"

#include <cmath>

#include "cli/settings/robot_setting.h"
#include "cli/settings/settings.h"
#include "shared/config/arguments.h"
#include "shared/config/installation.h"
#include "shared/config/profile_file.h"
#include "shared/formats/files.h"
#include "shared/formats/map_server.h"
#include "shared/formats/words.h"
#include "shared/rpc/address.h"
#include "shared/rpc/encoding.h"
#include "sim/world.h"
#include "tests/fuzz/harness.h"
#include "tests/support/results.h"

namespace covey {
namespace {

constexpr std::string_view kSampleMap =
    "image: floor.pgm\nresolution: 0.05\norigin: [-1, -2.5, 0.3]\nnegate: 0\nmode: trinary\n"
    "occupied_thresh: 0.65\nfree_thresh: 0.196\ngnss_origin: [52, 5, 0]\ndrawn: true\n";

std::string BuiltIn(std::string_view kind, const std::string& name) {
  return Must(ReadFile(Must(FindConfig(kind, name)), 1 << 20));
}

// No input may lead a reader to a file that the target did not make.
bool NamesAnotherFolder(const YamlNode& file) {
  return std::ranges::any_of(file.children, [](const YamlNode& node) {
    return (node.name == "image" || node.name == "map") && node.text.find('/') != std::string::npos;
  });
}

// Whether `text` is an argument of the type. If so, it must read back as it is shown.
template <typename T, typename Format>
bool IsArgument(std::string_view text, const Format& format) {
  T value{};
  T copy{};
  if (!ParseArgument(text, value).ok()) return false;
  Promise(ParseArgument(format(value), copy).ok() && format(copy) == format(value), "an argument reads back");
  return true;
}

bool IsAnyArgument(std::string_view text) {
  const auto whole = [](auto number) { return std::to_string(number); };
  const auto point = [](const Point2& xy) { return FormatNumber(xy.x()) + "," + FormatNumber(xy.y()); };
  const auto place = [&](const Pose2& pose) { return point(pose.position()) + ",0"; };
  const auto address = [](const Address& value) { return value.ToString(); };
  return std::ranges::count(std::array{IsArgument<double>(text, FormatNumber), IsArgument<int>(text, whole),
                                       IsArgument<int64_t>(text, whole), IsArgument<uint64_t>(text, whole),
                                       IsArgument<Point2>(text, point), IsArgument<Pose2>(text, place),
                                       IsArgument<Address>(text, address)},
                            true) > 0;
}

}  // namespace

absl::Status FuzzWorld(std::string_view input) {
  [[maybe_unused]] static const auto beside = {AsFile("P2 3 2 255 0 254 254 205 254 0", "floor.pgm"),
                                               AsFile(kSampleMap, "floor.yaml")};
  const std::filesystem::path path = AsFile(input);
  COVEY_ASSIGN_OR_RETURN(const YamlNode file, ReadYaml(path));
  if (NamesAnotherFolder(file)) return absl::OkStatus();
  COVEY_ASSIGN_OR_RETURN(const World world, LoadWorld(path));
  Promise(world.floor.width() > 0 && world.floor.height() > 0, "a world has a floor");
  if (file.Find("image") == nullptr) return absl::OkStatus();

  const FloorPlan plan = Must(ReadMap(path)).ToPlan();
  COVEY_RETURN_IF_ERROR(WriteFloorPlan(FuzzPath("copy.yaml"), plan));
  const FloorPlan copy = Must(ReadMap(FuzzPath("copy.yaml"))).ToPlan();
  Promise(std::ranges::equal(copy.grid.cells(), plan.grid.cells()) && copy.drawn == plan.drawn &&
              (copy.grid.layout().origin - plan.grid.layout().origin).norm() < 1e-5,
          "a map reads back as it was written");
  return absl::OkStatus();
}

std::vector<std::string> WorldSeeds() {
  return {std::string(kSampleMap),
          "bounds: [0, 0, 4, 3]\nboxes:\n  - &box {x: 1, y: 1, length: 1, width: 1}\n  - *box\n",
          "---\nmap: floor.yaml\ncylinders:\n  - {x: 1, y: 2, radius: 0.075, z_max: 1}\nboxes:\n"
          "  - {x: 4, y: 0, yaw: 0, length: 1.6, width: 0.8, z_min: 0.7, z_max: 0.75, from: 1, until: 60}\n"
          "holes:\n  - {x: 9, y: 2, radius: 1}\nwalkers:\n  - {path: [[0, 3], [8, 3]], speed: 1.0, radius: 0.25}\n"};
}

absl::Status FuzzProfile(std::string_view input) {
  COVEY_ASSIGN_OR_RETURN(const RobotProfile profile, LoadRobotProfile(AsFile(input)));
  const absl::Status hello = DecodeHello(Encode(Hello{"robot", 1, CapabilitiesOf(profile)})).status();
  Promise(hello.ok(), "a server takes any robot that has a profile, but: " + ErrorOf(hello));
  return absl::OkStatus();
}

std::vector<std::string> ProfileSeeds() {
  return {BuiltIn("robots", "turtlebot"), BuiltIn("robots", "mpo700"), BuiltIn("robots", "mainbot"),
          "footprint: {corners: [[0.3, 0], [-0.2, 0.2], [-0.2, -0.2]]}\nheight_m: 1\nplanner: teb\nbumper: true\n"
          "drive: {max_speed_mps: 1, max_acceleration_mps2: 1, max_turn_rate_rps: 1, max_turn_acceleration_rps2: 2}\n"
          "cameras: [{height_m: 0.8, pitch_deg: 20, columns: 16, rows: 12}]\n"
          "mask: [{low: [0, 0, 0], high: [1, 1, 1]}]\ncliff_sensors: [[0.2, 0]]\n"};
}

absl::Status FuzzOptions(std::string_view input) {
  const bool is_argument = IsAnyArgument(input);
  if (const absl::StatusOr<std::string> full = FullRobotSetting(input); full.ok()) {
    Promise(FullRobotSetting(*full) == full, "a robot's setting in full is one too");
    return absl::OkStatus();
  }
  absl::StatusOr<Settings> settings = LoadSettings({.settings = {std::string(input)}});
  if (!settings.ok()) settings = LoadSettings({.file = AsFile(input)});
  if (!settings.ok()) return is_argument ? absl::OkStatus() : settings.status();
  const std::string yaml = SettingsAsYaml(*settings);
  static const std::string defaults = SettingsAsYaml({});
  Promise(yaml == defaults || SettingsAsYaml(Must(LoadSettings({.file = AsFile(yaml)}))) == yaml,
          "settings read back as they were written");
  return absl::OkStatus();
}

std::vector<std::string> OptionSeeds() {
  return {
      "agent:\n  navigation: {planner: vfh}\n  obstacles:\n    use_depth: no\nserver.mapping.resolution_m: 0.1\nsim:\n",
      "server.mapping.resolution_m=0.1",
      "planner=teb",
      "1.5,-2,0.25",
      "3, 4",
      "-12",
      "[::1]:7400"};
}

}  // namespace covey
