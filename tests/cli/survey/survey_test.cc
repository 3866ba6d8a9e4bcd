#include "cli/survey/survey.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <liblzf/lzf.h>
#include <octomap/OcTree.h>

#include <algorithm>
#include <sstream>

#include "agent/obstacles/floor_plane.h"
#include "agent/obstacles/voxel_tree.h"
#include "cli/survey/pcd_file.h"
#include "shared/formats/files.h"
#include "tests/support/public_data.h"
#include "tests/support/results.h"

namespace covey {
namespace {

using testing::HasSubstr;

const std::string kTwoPoints = "VERSION 0.7\nFIELDS rgb x y z\nSIZE 4 4 4 4\nTYPE U F F F\nWIDTH 2\nHEIGHT 1\nDATA ";

template <typename T>
std::string BytesOf(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

std::string CompressedPcd() {
  const std::string fields = BytesOf<float>({0, 0, 1, 4, 2, 5, 3, 6});
  std::string packed(100, '\0');
  packed.resize(lzf_compress(fields.data(), fields.size(), packed.data(), packed.size()));
  return kTwoPoints + "binary_compressed\n" + BytesOf<uint32_t>({static_cast<uint32_t>(packed.size()), 32}) + packed;
}

// A floor with its top at z = -1, a post on it, a shelf above it and a lamp high over that.
std::string OctomapsOwnFile() {
  octomap::OcTree tree(0.1);
  for (int x = 0; x < 20; ++x) {
    for (int y = 0; y < 20; ++y) tree.updateNode(0.1 * x + 0.05, 0.1 * y + 0.05, -1.05, true);
  }
  for (int z = 0; z < 5; ++z) tree.updateNode(0.55, 0.55, 0.1 * z - 0.95, true);
  tree.updateNode(1.55, 0.55, -0.25, true);
  tree.updateNode(1.55, 1.55, 1.05, true);
  std::ostringstream bytes;
  tree.writeBinary(bytes);
  return bytes.str();
}

Occupancy FloorAt(const FloorSurvey& survey, double x, double y) {
  return survey.floor.ValueOr(survey.floor.layout().CellAt({x, y}), Occupancy::kUnknown);
}

TEST(PcdFile, ReadsTheSamePointsInEachEncoding) {
  for (const std::string& bytes :
       {kTwoPoints + "ascii\r\n0 1 2 3\r\n0 4 5 6", kTwoPoints + "binary\n" + BytesOf<float>({0, 1, 2, 3, 0, 4, 5, 6}),
        CompressedPcd()}) {
    const std::vector<Eigen::Vector3f> expected = {{1, 2, 3}, {4, 5, 6}};
    EXPECT_TRUE(Must(ParsePcd(bytes, "a.pcd")).points == expected);
  }
}

TEST(PcdFile, NamesThePlaceAndTheCauseOfEachFault) {
  const auto error = [](const std::string& bytes) { return ErrorOf(ParsePcd(bytes, "a.pcd")); };
  EXPECT_THAT(error(kTwoPoints + "ascii\n0 1 2,5 3\n"), HasSubstr("a.pcd:8: a coordinate is \"2,5\""));
  EXPECT_THAT(error(kTwoPoints + "ascii\n0 1 2 3\n"), HasSubstr("ends after 1 of 2 points"));
  EXPECT_THAT(error(kTwoPoints + "binary\nshort"), HasSubstr("ends in the middle"));
  EXPECT_THAT(error("FIELDS x y z\nPOINTS 1000000\nDATA binary_compressed\n" + BytesOf<uint32_t>({4, 0, 0})),
              HasSubstr("has compressed points that are damaged"));
  EXPECT_THAT(error(kTwoPoints + "zip\n"), HasSubstr("must be ascii, binary or binary_compressed"));
  EXPECT_THAT(error("FIELDS x y\nWIDTH 1\nDATA ascii\n"), HasSubstr("must name x, y and z"));
  EXPECT_THAT(error("FIELDS x y z\nWIDTH 2000000000\nHEIGHT 2000000000\nDATA binary\n"), HasSubstr("at most"));
  EXPECT_THAT(error("ply\n"), HasSubstr("a.pcd:1: \"ply\" is not in the header"));
}

TEST(PcdFile, ReadsTextInUtf16OrWithBareCarriageReturns) {
  std::string text = kTwoPoints + "ascii\n0 1 2 3\n0 4 5 6\n";
  std::string wide = "\xFF\xFE";
  for (const char letter : text) wide += {letter, '\0'};
  std::ranges::replace(text, '\n', '\r');
  EXPECT_EQ(Must(ParsePcd(wide, "a.pcd")).points.at(1).z(), 6);
  EXPECT_EQ(Must(ParsePcd(text, "a.pcd")).points.at(1).z(), 6);
}

TEST(SurveyFiles, AreRefusedIfTheHeaderIsNotThatOfTheData) {
  const std::string two = kTwoPoints + "binary\n" + BytesOf<float>({0, 1, 2, 3, 0, 4, 5, 6});
  EXPECT_EQ(ErrorOf(ParsePcd(two + std::string(4000, '\0'), "a.pcd")), "OK");
  EXPECT_THAT(ErrorOf(ParsePcd(two + BytesOf<float>({0, 7, 8, 9}), "a.pcd")), HasSubstr("more than its header's 2"));
  EXPECT_THAT(ErrorOf(ParsePcd("FIELDS x y z\nSIZE 4 4 4 4\nWIDTH 1\nDATA binary\n", "a.pcd")),
              HasSubstr("SIZE has 4 entries, and FIELDS has 3"));
  EXPECT_THAT(ErrorOf(ParseOctree("# Octomap OcTree binary file\nsize 0\nres 0.1\ndata\n\xaa\xaa", "a.bt")),
              HasSubstr("it has 9 nodes, and its header says 0"));
}

TEST(SurveyFiles, AreRefusedWhereverTheyAreCutShort) {
  const std::string cloud = CompressedPcd();
  for (size_t size = 0; size < cloud.size(); ++size) EXPECT_FALSE(ParsePcd(cloud.substr(0, size), "a").ok()) << size;
  const std::string tree = OctomapsOwnFile();
  for (size_t size = 0; size < tree.size(); ++size) EXPECT_FALSE(ParseOctree(tree.substr(0, size), "a").ok()) << size;
}

TEST(OctreeFile, RefusesATreeThatIsBottomlessOrTooWideToDraw) {
  const std::string header = "# Octomap OcTree binary file\nid OcTree\nsize 9\nres 0.1\ndata\n";
  EXPECT_THAT(ErrorOf(ParseOctree(header + std::string(100000, '\xff'), "a.bt")), HasSubstr("deeper than"));
  const OctreeFile solid = Must(ParseOctree(header + "\xaa\xaa", "a.bt"));
  EXPECT_THAT(ErrorOf(SurveyOctree(solid, 0, 1, {})), HasSubstr("too large to draw"));
}

TEST(OctreeFile, FindsTheFloorAndWhatIsWithinTheRobotsHeight) {
  const OctreeFile octree = Must(ParseOctree(OctomapsOwnFile(), "a.bt"));
  EXPECT_NEAR(FindFloorLevel(octree).value(), -1, 1e-9);
  const FloorSurvey survey = Must(SurveyOctree(octree, -1, 1.4, {}));
  ASSERT_EQ(survey.obstacles.size(), 2);
  EXPECT_TRUE(Contains(survey.obstacles[0].outline, {0.55, 0.55}));
  EXPECT_NEAR(survey.obstacles[1].headroom_m, 0.7, 1e-6);
  EXPECT_EQ(FloorAt(survey, 1.55, 1.55), Occupancy::kFree);
  EXPECT_EQ(Must(SurveyOctree(octree, -1, 0.45, {})).obstacles.size(), 1);
}

TEST(OctreeFile, OpensWhatAnAgentSavesAndSoDoesOctomap) {
  VoxelTree tree(0.05);
  EXPECT_TRUE(Must(ParseOctree(tree.Encode({}, {}), "a.bt")).leaves.empty());
  tree.Hit({.point = {1.02, -0.52, 0.08}, .picture = 1});
  const std::vector<Point2> floor = {{0.52, 0.02}, {0.57, 0.02}, {0.62, 0.02}, {0.67, 0.02}};
  const std::string bytes = tree.Encode(floor, std::vector<Point2>{{2.02, 1.02}});

  const OctreeFile octree = Must(ParseOctree(bytes, "a.bt"));
  EXPECT_EQ(FindFloorLevel(octree), 0);
  const FloorSurvey survey = Must(SurveyOctree(octree, 0, 1.4, {}));
  EXPECT_EQ(FloorAt(survey, 0.52, 0.02), Occupancy::kFree);
  EXPECT_EQ(FloorAt(survey, 1.02, -0.52), Occupancy::kOccupied);
  EXPECT_EQ(FloorAt(survey, 2.02, 1.02), Occupancy::kOccupied);

  octomap::OcTree theirs(1);
  std::istringstream stream(bytes);
  ASSERT_TRUE(theirs.readBinary(stream));
  ASSERT_NE(theirs.search(1.02, -0.52, 0.08), nullptr);
  EXPECT_TRUE(theirs.isNodeOccupied(theirs.search(1.02, -0.52, 0.08)));
}

class RealClouds : public PublicDataTest {
 protected:
  void Open(const std::string& name) {
    cloud_ = Must(ParsePcd(Must(ReadFile(Data("clouds") / name, 1 << 24)), name));
    RobotProfile robot{.footprint = Footprint::Disc(0), .height_m = 1.5, .cameras = {CameraOf(cloud_)}};
    mount_ = robot.cameras[0].mount = FindMount(cloud_.points, ObstacleOptions().depth_noise_m).value();
    survey_ = SurveyCloud(cloud_, robot, {});
  }

  // What the survey has under the thing in a pixel of the colour picture.
  Occupancy Under(int column, int row) const {
    const Eigen::Vector3f point = Carry(BodyFromOptical(mount_), cloud_.points.at(row * 640 + column));
    return point.allFinite() ? FloorAt(survey_, point.x(), point.y()) : Occupancy::kUnknown;
  }

  void ExpectNoObstacleIn(int left, int top, int right, int bottom) const {
    int free = 0;
    for (int row = top; row < bottom; ++row) {
      for (int column = left; column < right; ++column) {
        ASSERT_NE(Under(column, row), Occupancy::kOccupied) << column << ", " << row;
        free += Under(column, row) == Occupancy::kFree ? 1 : 0;
      }
    }
    EXPECT_GT(free, 0.9 * (right - left) * (bottom - top));
  }

  DepthCloud cloud_;
  CameraMount mount_;
  FloorSurvey survey_;
};

TEST_F(RealClouds, TheOfficeHasFreeFloorBetweenAChairADeskAndCupboards) {
  Open("office1.pcd");
  EXPECT_NEAR(mount_.position.z(), 1.4, 0.05);
  ExpectNoObstacleIn(270, 400, 390, 460);
  for (const auto& [column, row] : {std::pair(205, 385), {70, 370}, {440, 440}, {540, 400}, {440, 300}}) {
    EXPECT_EQ(Under(column, row), Occupancy::kOccupied) << column << ", " << row;
  }
}

TEST_F(RealClouds, EachBottleOnTheCarpetIsAPolygonOfItsOwn) {
  Open("milk_cartoon_all_small_clorox.pcd");
  EXPECT_NEAR(mount_.position.z(), 0.47, 0.01);
  EXPECT_NEAR(std::sin(mount_.pitch), 0.57, 0.01);
  ExpectNoObstacleIn(200, 330, 590, 440);
  ExpectNoObstacleIn(530, 80, 590, 330);
  for (const auto& [column, row] : {std::pair(140, 230), {285, 150}, {450, 180}}) {
    EXPECT_EQ(Under(column, row), Occupancy::kOccupied) << column << ", " << row;
  }
  const auto is_near = [](const Obstacle& obstacle) { return obstacle.outline.front().norm() < 1.2; };
  EXPECT_EQ(std::ranges::count_if(survey_.obstacles, is_near), 3);
}

TEST_F(RealClouds, TheCorridorOfTheOctomapIsFreeBetweenItsWalls) {
  const OctreeFile octree = Must(ParseOctree(Must(ReadFile(Data("clouds/geb079.bt"), 1 << 24)), "geb079.bt"));
  EXPECT_NEAR(FindFloorLevel(octree).value(), 0, 0.1);
  const FloorSurvey survey = Must(SurveyOctree(octree, FindFloorLevel(octree).value(), 1.4, {}));
  for (int x = -5; x < 25; ++x) EXPECT_EQ(FloorAt(survey, x, -0.1), Occupancy::kFree) << x;
}

}  // namespace
}  // namespace covey
