#include <gmock/gmock.h>

#include <algorithm>

#include "shared/formats/image.h"
#include "shared/formats/map_folder.h"
#include "shared/formats/map_picture.h"
#include "shared/formats/map_server.h"
#include "tests/support/ascii_grid.h"
#include "tests/support/public_data.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using std::string_view_literals::operator""sv;
using testing::ElementsAre;
using testing::HasSubstr;
using enum Occupancy;

constexpr std::string_view kBlackGreyWhite = "P2\n# comment\n3 1\n255\n0 205 254\n";
constexpr const char* kPlace = "image: m.pgm\nresolution: 0.5\norigin: [1, 2, 0]\n";
constexpr const char* kThresholds = "occupied_thresh: 0.65\nfree_thresh: 0.196\n";

absl::StatusOr<SavedMap> ParseMap(std::string_view image, const std::string& yaml = std::string(kPlace) + kThresholds) {
  const ScratchFolder folder;
  folder.Write("m.pgm", image);
  return ReadMap(folder.Write("m.yaml", yaml));
}

std::vector<Occupancy> CellsOf(const SavedMap& map) { return {map.grid.cells().begin(), map.grid.cells().end()}; }

TEST(MapServer, ReadsEachFormOfNetpbmAlike) {
  for (const std::string_view image :
       {kBlackGreyWhite, "P5 3 1 255\n\0\xCD\xFE"sv, "P5 3 1 65535\n\0\0\xCD\xCD\xFF\xFF"sv,
        "P6 3 1 255\n\0\0\0\xFF\xFF\x69\xFE\xFE\xFE"sv}) {
    EXPECT_THAT(CellsOf(Must(ParseMap(image))), ElementsAre(kOccupied, kUnknown, kFree));
  }
}

TEST(MapServer, PutsTheTopRowAtTheGreatestYAndTurnsAboutTheOrigin) {
  const SavedMap map =
      Must(ParseMap("P2 1 2 255\n0\n254\n",
                    "image: m.pgm\nresolution: 2\norigin: [10, 20, 1.5707963268]\n" + std::string(kThresholds)));
  EXPECT_THAT(CellsOf(map), ElementsAre(kFree, kOccupied));
  EXPECT_LT((map.map_from_grid * map.grid.layout().CentreOf({0, 1}) - Point2(7, 21)).norm(), 1e-6);
}

TEST(MapServer, NegatesAndReadsRawValues) {
  const std::string yaml = std::string(kPlace) + kThresholds;
  EXPECT_THAT(CellsOf(Must(ParseMap("P2 2 1 255 0 254\n", yaml + "negate: true"))), ElementsAre(kFree, kOccupied));
  EXPECT_THAT(CellsOf(Must(ParseMap("P2 3 1 255 0 100 255\n", yaml + "mode: raw"))),
              ElementsAre(kFree, kOccupied, kUnknown));
}

// Field problem O6.
TEST(MapServer, KeepsTheGreyOfUnknownUnknownUnderALooseThresholdAndWarns) {
  const SavedMap map =
      Must(ParseMap(kBlackGreyWhite, std::string(kPlace) + "occupied_thresh: 0.65\nfree_thresh: 0.25\n"));
  EXPECT_THAT(CellsOf(map), ElementsAre(kOccupied, kUnknown, kFree));
  EXPECT_THAT(map.warnings, ElementsAre(HasSubstr("m.yaml:5: free_thresh 0.25")));
}

TEST(MapServer, LooksBesideTheYamlForAnImageFromAnotherComputer) {
  const std::string rest = std::string("\nresolution: 1\norigin: [0, 0, 0]\n") + kThresholds;
  EXPECT_EQ(ErrorOf(ParseMap(kBlackGreyWhite, "image: /no/such/folder/m.pgm" + rest)), "OK");
  EXPECT_THAT(ErrorOf(ParseMap(kBlackGreyWhite, "image: other.pgm" + rest)), HasSubstr("other.pgm: cannot be read"));
}

TEST(MapServer, NamesThePlaceAndTheCauseOfAFault) {
  EXPECT_THAT(ErrorOf(ParseMap(kBlackGreyWhite, "image: m.pgm\nresolution: 5cm\n")),
              HasSubstr("m.yaml:2: resolution is \"5cm\""));
  EXPECT_THAT(ErrorOf(ParseMap(kBlackGreyWhite, kPlace)), HasSubstr("has no occupied_thresh"));
  EXPECT_THAT(ErrorOf(ParseMap(kBlackGreyWhite, "image: a\nimage: b\n")), HasSubstr("m.yaml:2: image is given twice"));
  EXPECT_THAT(ErrorOf(ParseMap(kBlackGreyWhite, "origin: [1, 2\n")), HasSubstr("not valid YAML"));
  EXPECT_THAT(ErrorOf(ParseMap("P5 4 4 255\nab")), HasSubstr("cut off"));
  EXPECT_THAT(ErrorOf(ParseMap("P5 99999 99999 255\n")), HasSubstr("99999 x 99999"));
  EXPECT_THAT(ErrorOf(ParseMap("GIF89a")), HasSubstr("no PGM, PPM, PNG, JPEG or BMP"));
}

TEST(MapServer, WritesEveryCellBackInItsPlace) {
  const ScratchFolder folder;
  const OccupancyGrid grid = GridFromAscii({"?????", "?##.?", "?#.??"}, 0.25);
  ASSERT_EQ(ErrorOf(WriteMap(folder / "it's: new.yaml", grid)), "OK");
  const SavedMap read = Must(ReadMap(folder / "it's: new.yaml"));
  for (size_t index = 0; index < grid.cells().size(); ++index) {
    const Point2 centre = grid.layout().CentreOf(grid.layout().CellOf(index));
    EXPECT_EQ(read.grid.ValueOr(read.grid.layout().CellAt(centre), kUnknown), grid.cells()[index]);
  }
}

TEST(MapPicture, ShowsAPathInColourOnAGreyMap) {
  const auto coloured_pixels = [](const Trajectories& paths) {
    const Image image =
        Must(ReadImage(ScratchFolder().Write("m.png", DrawMapPng(GridFromAscii({"#..#"}, 1, 20), paths))));
    int count = 0;
    for (int row = 0; row < image.height; ++row) {
      for (int x = 0; x < image.width; ++x) count += std::abs(image.At(x, row)[0] - image.At(x, row)[2]) > 50 ? 1 : 0;
    }
    return count;
  };
  EXPECT_EQ(coloured_pixels({}), 0);
  EXPECT_GT(coloured_pixels({{"a", {{0, Pose2(1.2, 0.5, 0)}, {1, Pose2(2.8, 0.5, 0)}}}}), 100);
}

TEST(MapFolder, ReplacesAnEarlierRunsFilesAndNoOthers) {
  const ScratchFolder folder;
  const OccupancyGrid grid = GridFromAscii({"#."}, 1);
  const std::vector<MapWithPaths> maps = {{1, grid, {{"a", {{}}}}}, {2, grid, {{"b", {{}}}}}};
  folder.Write("trajectories/mine.tum", "keep");
  ASSERT_EQ(ErrorOf(WriteMapFolders(folder.path(), maps)), "OK");
  EXPECT_TRUE(exists(folder / "maps/2/map.yaml"));
  EXPECT_TRUE(exists(folder / "trajectories/b.tum"));

  ASSERT_EQ(ErrorOf(WriteMapFolders(folder.path(), std::span(maps).first(1))), "OK");
  EXPECT_FALSE(exists(folder / "maps"));
  EXPECT_FALSE(exists(folder / "trajectories/b.tum"));
  EXPECT_EQ(folder.Read("trajectories/mine.tum"), "keep");
}

TEST(MapFolder, KeepsATrajectoryInItsFolderWhateverTheRobotIsCalled) {
  const ScratchFolder folder;
  ASSERT_EQ(ErrorOf(WriteTrajectories(folder / "paths", {{"../a", {{}}}})), "OK");
  EXPECT_TRUE(exists(folder / "paths/%2E.%2Fa.tum"));
}

using PublicMaps = PublicDataTest;

// The counts are from Pillow and NumPy.
TEST_F(PublicMaps, AreReadAsPeopleReallySaveThem) {
  const std::vector<std::tuple<const char*, int, int>> maps = {
      {"nav2_depot/depot.yaml", 170587, 5947},       {"odd_negate_100by100/100by100_15.yaml", 3402083, 597917},
      {"odd_negate_yaw_tiny/testmap2.yaml", 88, 56}, {"odd_p2_ascii/map.yaml", 61468, 22632},
      {"odd_p6_in_pgm/ac109_3.yaml", 7535, 957},     {"odd_rgba_abspath_huge/TI_n1_edited.yaml", 29678968, 1041291}};
  for (const auto& [name, free, occupied] : maps) {
    const SavedMap map = Must(ReadMap(Data("maps") / name));
    EXPECT_EQ(std::ranges::count(map.grid.cells(), kFree), free) << name;
    EXPECT_EQ(std::ranges::count(map.grid.cells(), kOccupied), occupied) << name;
  }
  // JPEG decoders differ in their last bit.
  EXPECT_NEAR(std::ranges::count(Must(ReadMap(Data("maps/odd_jpeg/map6.yaml"))).grid.cells(), kFree), 38849, 200);
}

}  // namespace
}  // namespace covey
