// Text in every encoding, and the formats that are lines of it.
#include <gmock/gmock.h>

#include <random>

#include "shared/formats/carmen.h"
#include "shared/formats/g2o.h"
#include "shared/formats/image.h"
#include "shared/formats/relations.h"
#include "shared/formats/text_reader.h"
#include "shared/formats/tum.h"
#include "shared/formats/words.h"
#include "tests/support/packing.h"
#include "tests/support/public_data.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using std::string_view_literals::operator""sv;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> LinesOf(std::string_view bytes) {
  const ScratchFolder folder;
  std::vector<std::string> lines;
  EXPECT_EQ(ErrorOf(ReadLines(folder.Write("file", bytes),
                              [&](std::string_view line) {
                                lines.emplace_back(line);
                                return absl::OkStatus();
                              })),
            "OK");
  return lines;
}

TEST(TextReader, ReadsEveryEncodingAndLineEndingAlike) {
  for (const std::string_view bytes : {"a\n\xC3\xA9\n"sv, "a\r\n\xC3\xA9"sv, "\xEF\xBB\xBF\x61\r\xC3\xA9\r"sv,
                                       "\xFF\xFE\x61\0\r\0\n\0\xE9\0"sv, "\xFE\xFF\0\x61\0\n\0\xE9"sv}) {
    EXPECT_THAT(LinesOf(bytes), ElementsAre("a", "é"));
  }
}

TEST(TextReader, SaysThatUtf32MustBeSavedAsUtf8) {
  const ScratchFolder folder;
  for (const std::string_view bytes :
       {"\xFF\xFE\0\0x\0\0\0"sv, "\0\0\xFE\xFF\0\0\0x"sv, "x\0\0\0y\0\0\0\n\0\0\0"sv, "\0\0\0x\0\0\0y\0\0\0\n"sv}) {
    const std::filesystem::path path = folder.Write("wide", bytes);
    for (const std::string& error : {ErrorOf(ReadTum(path)), ErrorOf(ReadImage(path))}) {
      EXPECT_THAT(error, HasSubstr("wide: is text in UTF-32; save it as UTF-8"));
    }
  }
}

TEST(TextReader, KnowsACompressedFileByItsContents) {
  for (const Packing filter : {Packing::kGzip, Packing::kBzip2, Packing::kXz}) {
    EXPECT_THAT(LinesOf(Packed("one\ntwo\n", filter)), ElementsAre("one", "two"));
  }
}

TEST(TextReader, KeepsALineEndingWholeAcrossBlocks) {
  std::string text;
  for (int line = 0; line < 100'000; ++line) text += "x\r\n";
  EXPECT_EQ(LinesOf(text), std::vector<std::string>(100'000, "x"));
}

TEST(Words, ReadsDecimalsExactlyAsTheCLibraryDoes) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const std::string word = std::to_string(random() % 1000) + "." + std::to_string(random() % 10'000'000);
    EXPECT_EQ(ToNumber(word), std::stod(word)) << word;
    EXPECT_EQ(ToNumber(FormatNumber(std::stod(word) / 7)), std::stod(word) / 7);
  }
}

TEST(Words, SaysHowToMendANumber) {
  EXPECT_THAT(ErrorOf(ParseNumber("0,5")), HasSubstr("decimal point"));
  EXPECT_THAT(ErrorOf(ParseNumber("nan")), HasSubstr("finite"));
  EXPECT_THAT(ErrorOf(ParseNumber("5cm")), HasSubstr("plain number"));
  EXPECT_THAT(ErrorOf(ParseWholeNumber("2.5", 0, 9)), HasSubstr("whole number"));
}

TEST(Tum, ReadsBackWhatItWroteToTheMicrosecond) {
  const ScratchFolder folder;
  const std::vector<StampedPose> poses = {{976052857.337530, Pose2(1.5, -2, 3.1)}, {2, Pose2(0, 0, -3.1)}};
  ASSERT_EQ(ErrorOf(WriteTum(folder / "a.tum", poses)), "OK");
  const std::vector<StampedPose> read = Must(ReadTum(folder / "a.tum"));
  ASSERT_EQ(read.size(), 2);
  for (size_t i = 0; i < 2; ++i) {
    EXPECT_EQ(read[i].stamp_s, poses[i].stamp_s);
    EXPECT_LT(Distance(read[i].pose, poses[i].pose) + AngleBetween(read[i].pose, poses[i].pose), 1e-8);
  }
}

TEST(Tum, NamesTheLineThatIsWrong) {
  const ScratchFolder folder;
  EXPECT_THAT(ErrorOf(ReadTum(folder.Write("a.tum", "# poses\n\n1 2 3\n"))), HasSubstr("a.tum:3: expected 8 numbers"));
  EXPECT_THAT(ErrorOf(ReadTum(folder.Write("a.tum", "1 0 0 0 0 0 0 0\n"))), HasSubstr("a.tum:1: qx qy qz qw"));
}

TEST(Relations, TakesYawFromTheLastColumn) {
  const ScratchFolder folder;
  const std::vector<Relation> relations = Must(ReadRelations(folder.Write("r", "1 2 3 4 0 0.1 0.2 0.3\n")));
  ASSERT_EQ(relations.size(), 1);
  EXPECT_EQ(relations[0].second_stamp_s, 2);
  EXPECT_EQ(relations[0].first_from_second.AsVector(), Eigen::Vector3d(3, 4, 0.3));
}

TEST(G2o, ReadsTheUpperTriangleAndWritesItBack) {
  const ScratchFolder folder;
  const std::string edge = "EDGE_SE2 7 2 0.1 -2 3 11 1 2 22 3 33\n";
  const G2oGraph graph = Must(ReadG2o(folder.Write("a.g2o", edge + "\nVERTEX_SE2 7 1 2 0.5\n")));
  EXPECT_EQ(graph.edges.at(0).information, (Eigen::Matrix3d{{11, 1, 2}, {1, 22, 3}, {2, 3, 33}}));
  ASSERT_EQ(ErrorOf(WriteG2o(folder / "b.g2o", graph)), "OK");
  EXPECT_EQ(folder.Read("b.g2o"), "VERTEX_SE2 2 0 0 0\nVERTEX_SE2 7 1 2 0.5\n" + edge);
}

TEST(G2o, NamesTheLineThatIsWrong) {
  for (const auto& [line, cause] :
       {std::pair("EDGE_SE2 0 1 0 0 0 1 2 0 1 0 1", "the information matrix is not positive"),
        std::pair("EDGE_SE2 0 1 0 0 0 1 0 0 1 0 0", "the information matrix is not positive"),
        std::pair("EDGE_SE2 0 1 0 0 0 1 0 0 nan 0 1", "I22 of the information matrix"),
        std::pair("EDGE_SE2 0 1 0 0 0 1 0 0 1 0", "EDGE_SE2 has 10 values"),
        std::pair("VERTEX_SE2 1.5 0 0 0", "a vertex's id"), std::pair("VERTEX_SE2 0 1 1 1", "vertex 0 is given twice"),
        std::pair("VERTEX_XY 3 0 0", "\"VERTEX_XY\" is not")}) {
    EXPECT_THAT(ErrorOf(ReadG2o(ScratchFolder().Write("a.g2o", std::string("VERTEX_SE2 0 0 0 0\n") + line))),
                HasSubstr(std::string("a.g2o:2: ") + cause));
  }
}

struct Log {
  std::vector<SensorFrame> frames;
  std::vector<std::string> warnings;
  std::string error;
};

Log ReadLog(const std::filesystem::path& path) {
  CarmenReader reader = Must(CarmenReader::Open(path));
  Log log;
  auto frame = reader.Next();
  for (; frame.ok() && frame->has_value(); frame = reader.Next()) log.frames.push_back(**frame);
  log.warnings = reader.warnings();
  log.error = ErrorOf(frame);
  return log;
}

Log ParseLog(const std::string& text) { return ReadLog(ScratchFolder().Write("log.clf", text)); }

std::string Flaser(const std::string& stamp) {
  return "FLASER 3 1 2 81.83 5 5.2 1.5708 5 5 1.5708 " + stamp + " host 0\n";
}

TEST(Carmen, ReadsTheMountTheOdometryAndTheStamp) {
  const Log log = ParseLog("# A log\nPARAM robot_length 0.5\n" + Flaser("100.25"));
  ASSERT_EQ(log.frames.size(), 1);
  const Scan& scan = log.frames[0].scans.at(0);
  EXPECT_EQ(log.frames[0].stamp_s, 100.25);
  EXPECT_EQ(log.frames[0].odom_from_body.position(), Point2(5, 5));
  EXPECT_LT((scan.PointInBody(0) - Point2(0.2, -1)).norm(), 1e-5);
  EXPECT_LT((scan.PointInBody(1) - Point2(2.2, 0)).norm(), 1e-5);
  EXPECT_TRUE(scan.IsClear(2));
}

TEST(Carmen, SpacesAnEvenNumberOfBeamsOneStepShortOfAHalfTurn) {
  const Log log = ParseLog("FLASER 4 1 1 1 1 0 0 0 0 0 0 1 host 1\n");
  EXPECT_DOUBLE_EQ(log.frames.at(0).scans.at(0).BeamAngle(3), kPi / 4);
}

TEST(Carmen, TakesARobotLasersOwnAnglesAndVelocity) {
  const Log log = ParseLog("ROBOTLASER1 0 -2 4 2 30 0.01 0 3 1 2 30 2 7 7 1 2 0 1 2 0 0.4 0.1 0 0 0 12.5 host 3\n");
  ASSERT_EQ(log.error, "OK");
  EXPECT_EQ(log.frames.at(0).scans.at(0).BeamAngle(2), 2);
  EXPECT_TRUE(log.frames[0].scans[0].IsClear(2));
  EXPECT_EQ(log.frames[0].velocity.vx, 0.4);
  EXPECT_EQ(log.frames[0].stamp_s, 12.5);
}

TEST(Carmen, KeepsTimeGoingForwardWhenStampsRepeatGoBackOrJump) {
  const Log log = ParseLog(Flaser("10") + Flaser("10") + Flaser("9") + Flaser("90000") + Flaser("5"));
  ASSERT_EQ(log.frames.size(), 5);
  for (size_t i = 1; i < 5; ++i) EXPECT_GT(log.frames[i].time_s, log.frames[i - 1].time_s);
  EXPECT_LT(log.frames[4].time_s, 5);
  EXPECT_EQ(log.frames[3].stamp_s, 90000);
}

TEST(Carmen, ForgivesOnlyTheLastLineForBeingCutOff) {
  const Log cut = ParseLog(Flaser("1") + "FLASER 3 1 2");
  EXPECT_EQ(cut.error, "OK");
  EXPECT_THAT(cut.warnings, ElementsAre(HasSubstr("log.clf:2: skipped the last line")));
  EXPECT_THAT(ParseLog(Flaser("1") + "FLASER 3 1 2\n" + Flaser("3")).error,
              HasSubstr("log.clf:2: FLASER ends too soon"));
}

TEST(Carmen, TakesNoWrongStampFromALineCutAnywhere) {
  const std::string line = "ROBOTLASER1 0 -2 4 2 30 0.01 0 3 1 2 30 0 1 2 0 1 2 0 0.4 0.1 0 0 0 12.5 host 3";
  for (size_t length = 1; length < line.size(); ++length) {
    const Log cut = ParseLog(line + "\n" + line.substr(0, length));
    EXPECT_EQ(cut.error, "OK") << length;
    EXPECT_EQ(cut.frames.size(), 1) << length;
  }
}

TEST(Carmen, RefusesAFileWithNoScan) {
  EXPECT_THAT(ParseLog("").error, HasSubstr("holds no scan"));
  EXPECT_THAT(ParseLog("image: map.pgm\n").error, HasSubstr("log.clf:1: \"image:\" is no CARMEN message"));
}

using PublicLogs = PublicDataTest;

TEST_F(PublicLogs, YieldAFrameForEachLaserLine) {
  EXPECT_EQ(ReadLog(Data("logs/intel.clf.xz")).frames.size(), 13631);  // By grep -c.
  EXPECT_EQ(ReadLog(Data("logs/fr-clinic_robotlaser.clf.xz")).frames.size(), 6917);
}

}  // namespace
}  // namespace covey
