// Times the way from a 640 x 480 cloud to polygons, and prints JSON: for a simulated camera that tours the furnished
// world, and for each PCD file named, as from a robot that drives in a circle.
#include <ctime>
#include <iostream>

#include "agent/obstacles/floor_plane.h"
#include "agent/obstacles/obstacle_map.h"
#include "cli/output/json.h"
#include "cli/survey/pcd_file.h"
#include "cli/survey/survey.h"
#include "shared/config/command_line.h"
#include "shared/config/profile_file.h"
#include "shared/formats/files.h"
#include "shared/search/legs.h"
#include "sim/depth_camera.h"

namespace covey {
namespace {

constexpr double kPicturePeriodS = 0.2;
constexpr double kPictureSpacingM = 0.16;

double ThreadMs() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e3 * static_cast<double>(now.tv_sec) + 1e-6 * static_cast<double>(now.tv_nsec);
}

Json TimePictures(const RobotProfile& profile, std::span<const Pose2> poses,
                  const std::function<DepthCloud(const Pose2&)>& picture) {
  ObstacleMap map({}, profile);
  std::vector<double> times_ms;
  size_t most_polygons = 0;
  for (const Pose2& pose : poses) {
    SensorFrame frame{.time_s = kPicturePeriodS * static_cast<double>(times_ms.size())};
    frame.clouds.push_back(picture(pose));
    const double start_ms = ThreadMs();
    map.Update(frame, pose, {});
    if (map.HasNews()) map.TakeReport(pose);
    times_ms.push_back(ThreadMs() - start_ms);
    most_polygons = std::max(most_polygons, map.obstacles().size());
  }
  std::ranges::sort(times_ms);
  return {{"clouds", times_ms.size()},
          {"most_polygons", most_polygons},
          {"p50_ms", Rounded(times_ms[times_ms.size() / 2], 1)},
          {"p99_ms", Rounded(times_ms[times_ms.size() * 99 / 100], 1)}};
}

absl::StatusOr<Json> TimeTour(RobotProfile profile) {
  COVEY_ASSIGN_OR_RETURN(const World world, LoadWorld("furnished"));
  CameraProfile& lens = profile.cameras.front();
  lens.columns = 640;
  lens.rows = 480;
  const std::vector<Point2> tour = {{1.5, 4},    {4, 2.4},    {13.5, 2},  {14.5, 4.5}, {13.7, 7},
                                    {13.7, 9.5}, {13.6, 7.4}, {3.7, 7.4}, {3.7, 10}};
  std::vector<Pose2> poses;
  for (int step = 0; (step + 1) * kPictureSpacingM < LengthOf(tour); ++step) {
    const Point2 position = PointAlong(tour, step * kPictureSpacingM);
    poses.emplace_back(position, Bearing(PointAlong(tour, step * kPictureSpacingM + 1) - position));
  }
  std::mt19937_64 random;
  const Scenery scenery(world);
  const DepthCamera camera(0, lens, {}, random);
  return TimePictures(profile, poses, [&](const Pose2& pose) {
    return camera.Capture(pose, scenery.walls(), scenery.Prisms(), random);
  });
}

absl::StatusOr<Json> TimeFile(RobotProfile profile, const std::filesystem::path& path) {
  COVEY_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path, 1 << 28));
  COVEY_ASSIGN_OR_RETURN(const DepthCloud cloud, ParsePcd(bytes, path.string()));
  const std::optional<CameraMount> mount = FindMount(cloud.points, ObstacleOptions().depth_noise_m);
  if (!mount) return At(path.string(), absl::InvalidArgumentError("shows no floor"));
  profile.cameras = {CameraOf(cloud)};
  profile.cameras.front().mount = *mount;
  // The scene moves with the robot, so every picture both marks and clears.
  std::vector<Pose2> poses = {Pose2()};
  while (poses.size() < 200) poses.push_back(poses.back() * Pose2(kPictureSpacingM, 0, 0.03));
  return TimePictures(profile, poses, [&](const Pose2&) { return cloud; });
}

absl::Status TimeClouds(std::span<const std::filesystem::path> files) {
  COVEY_ASSIGN_OR_RETURN(const RobotProfile profile, LoadRobotProfile("mpo700"));
  Json json;
  COVEY_ASSIGN_OR_RETURN(json["simulated"], TimeTour(profile));
  for (const std::filesystem::path& file : files) {
    COVEY_ASSIGN_OR_RETURN(json[file.stem().string()], TimeFile(profile, file));
  }
  std::cout << FormatJson(json);
  return absl::OkStatus();
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  std::vector<std::filesystem::path> files;
  covey::CommandLine line("covey-time-cloud", "Times the obstacle pipeline.", "covey-time-cloud office1.pcd");
  line.root().Add("clouds", "CLOUD.pcd", files, "Real clouds to time as well.");
  line.root().OnRun([&] { return covey::TimeClouds(files); });
  return line.Run(argc, argv);
}
