#include "tests/fuzz/binary_targets.h"

#include <liblzf/lzf.h>
#include <stb_image_write.h>

#include <array>
#include <numeric>

#include "agent/obstacles/depth_picture.h"
#include "agent/obstacles/floor_plane.h"
#include "cli/survey/pcd_file.h"
#include "cli/survey/survey.h"
#include "shared/formats/image.h"
#include "shared/status/status.h"
#include "tests/fuzz/harness.h"

namespace covey {
namespace {

void AppendBytes(void* file, void* bytes, int size) {
  static_cast<std::string*>(file)->append(static_cast<const char*>(bytes), size);
}

template <typename T>
std::string BytesOf(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

absl::Status SurveyOctreeFile(std::string_view input) {
  COVEY_ASSIGN_OR_RETURN(const OctreeFile octree, ParseOctree(input, "input"));
  const double floor_m = FindFloorLevel(octree).value_or(0);
  // Drawing a leaf takes the square of its side, and a few bytes can rightly ask for a kilometre.
  const auto is_far = [](const OctreeLeaf& leaf) { return leaf.first.cwiseAbs().maxCoeff() + leaf.side > 128; };
  if (std::ranges::any_of(octree.leaves, is_far)) return absl::OkStatus();
  return SurveyOctree(octree, floor_m, 1, {}).status();
}

}  // namespace

absl::Status FuzzImage(std::string_view input) {
  COVEY_ASSIGN_OR_RETURN(const Image image, ReadImage(AsFile(input)));
  Promise(image.width > 0 && image.height > 0 && image.channels >= 1 && image.channels <= 4, "an image has pixels");
  [[maybe_unused]] const volatile uint8_t last = image.At(image.width - 1, image.height - 1)[image.channels - 1];
  return absl::OkStatus();
}

std::vector<std::string> ImageSeeds() {
  std::vector<std::string> seeds = {"P2\n# Text.\n2 2\n15\n0 5\n10 15\n", "P3 1 1 255 1 2 3", "P5 2 1 255\nab",
                                    "P6 1 1 65535\naabbcc"};
  constexpr int kSide = 9;
  std::array<uint8_t, size_t{4} * kSide * kSide> pixels{};
  std::iota(pixels.begin(), pixels.end(), 0);
  for (const int channels : {1, 3, 4}) {
    stbi_write_png_to_func(AppendBytes, &seeds.emplace_back(), kSide, kSide, channels, pixels.data(), 0);
    stbi_write_bmp_to_func(AppendBytes, &seeds.emplace_back(), kSide, kSide, channels, pixels.data());
    stbi_write_jpg_to_func(AppendBytes, &seeds.emplace_back(), kSide, kSide, channels, pixels.data(), 24 * channels);
  }
  return seeds;
}

absl::Status FuzzSurvey(std::string_view input) {
  if (IsOctree(input)) return SurveyOctreeFile(input);
  COVEY_ASSIGN_OR_RETURN(const DepthCloud cloud, ParsePcd(input, "input"));
  Promise(cloud.columns == 0 || cloud.points.size() % cloud.columns == 0, "a picture has whole rows");
  RobotProfile robot{.cameras = {CameraOf(cloud)}};
  if (!IsUsable(cloud, robot)) return absl::OkStatus();
  ObstacleOptions options;
  options.range_m = 2;
  robot.cameras[0].mount =
      FindMount(cloud.points, options.depth_noise_m).value_or(CameraMount{.position = {0, 0, 0.5}});
  for (const Obstacle& obstacle : SurveyCloud(cloud, robot, options).obstacles) {
    Promise(std::ranges::all_of(obstacle.outline, &Point2::allFinite), "an obstacle is somewhere");
  }
  return absl::OkStatus();
}

std::vector<std::string> SurveySeeds() {
  const std::string header =
      "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 2\nHEIGHT 2\n"
      "VIEWPOINT 0 0 0 1 0 0 0\nPOINTS 4\nDATA ";
  const std::string by_point = BytesOf<float>({0, 0, 1, 0.1, 0, 1, 0, 0.5, 1, 0.1, 0.5, 1});
  const std::string by_field = BytesOf<float>({0, 0.1, 0, 0.1, 0, 0, 0.5, 0.5, 1, 1, 1, 1});
  std::string packed(100, '\0');
  packed.resize(lzf_compress(by_field.data(), by_field.size(), packed.data(), packed.size()));
  // Down the last child of the root and then the first of each node, to eight voxels at the origin.
  std::string tree("\x00\xC0", 2);
  for (int level = 0; level < 14; ++level) tree.append("\x03\x00", 2);
  return {header + "ascii\n0 0 1\n0.1 0 1\n0 0.5 1\nnan nan nan\n", header + "binary\n" + by_point,
          header + "binary_compressed\n" + BytesOf<uint32_t>({static_cast<uint32_t>(packed.size()), 48}) + packed,
          "FIELDS rgb z y x\nSIZE 4 8 8 8\nPOINTS 1\nDATA ascii\n7 1 0.2 0.1\n",
          "# Octomap OcTree binary file\nid OcTree\nsize 24\nres 0.1\ndata\n" + tree + "\xAA\x65"};
}

}  // namespace covey
