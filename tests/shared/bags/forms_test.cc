// One drive, in each form that a bag may have.
#include <absl/strings/str_cat.h>

#include "shared/bags/frame_recorder.h"
#include "tests/shared/bags/bag_reading.h"
#include "tests/support/full_disk.h"

namespace covey {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

std::string MetadataOf(const std::string& files) {
  return "rosbag2_bagfile_information:\n  version: 5\n  relative_file_paths: [" + files + "]\n";
}

TEST_F(MadeBag, GivesTheSameFramesInEveryKindOfFile) {
  BagMessages packed = drive_;
  for (BagMessage& message : packed) message.bytes = AsZstd(message.bytes);
  const std::map<std::string, std::string> files = {{"a.db3", AsSqlite(drive_, 4096)},
                                                    {"a.mcap", AsMcap(drive_)},
                                                    {"zstd.mcap", AsMcap(drive_, {"zstd"})},
                                                    {"lz4.mcap", AsMcap(drive_, {"lz4"})},
                                                    {"unchunked.mcap", AsMcap(drive_, {.chunk_messages = 0})},
                                                    {"a.db3.zstd", AsZstd(AsSqlite(drive_))},
                                                    {"a.mcap.zstd", AsZstd(AsMcap(drive_))},
                                                    {"messages.db3", AsSqlite(packed)},
                                                    {"messages.mcap", AsMcap(packed)},
                                                    {"Mes sacs (2)/été 100% #1?.DB3", AsSqlite(drive_)}};
  for (const auto& [name, bytes] : files) {
    const fs::path path = folder_.Write(fs::path("in " + name) / name, bytes);
    EXPECT_TRUE(IsBag(path)) << name;
    ExpectWhole(path);
    ExpectWhole(path.parent_path());
  }
  EXPECT_TRUE(IsBag(folder_.Write("no extension", AsMcap(drive_))));
  EXPECT_FALSE(IsBag(folder_.Write("log.clf", "FLASER 2 1.25 2 0 0 0 0 0 0 1000.5 host 0\n")));
}

TEST_F(MadeBag, JoinsItsPartsInOrderWithOrWithoutMetadata) {
  std::string listed;
  for (size_t part = 0; part < 13; ++part) {
    const auto messages = std::span(drive_).subspan(4 * part).first(part < 12 ? 4 : 2);
    folder_.Write(absl::StrCat("split/run_", part, ".db3"), AsSqlite(messages));
    absl::StrAppend(&listed, "run/run_", part, ".db3, ");
  }
  ExpectWhole(folder_ / "split/");
  folder_.Write("split/metadata.yaml", "rosbag2_bagfile_information: [");
  ExpectWhole(folder_ / "split");
  folder_.Write("split/another.db3", AsSqlite(drive_));
  ExpectWhole(folder_.Write("split/metadata.yaml", MetadataOf(listed)));
  fs::remove(folder_ / "split/run_5.db3");
  EXPECT_THAT(Must(ReadToEnd(folder_ / "split")).warnings, testing::Contains(HasSubstr("run_5.db3: is missing")));
}

TEST_F(MadeBag, IsReadInAFolderThatCannotBeWritten) {
  const fs::path path = folder_.Write("locked/a.db3", AsSqlite(drive_));
  folder_.Write("locked/metadata.yaml", MetadataOf("a.db3"));
  fs::permissions(path, fs::perms::owner_read);
  fs::permissions(path.parent_path(), fs::perms::owner_read | fs::perms::owner_exec);
  const fs::file_time_type changed = fs::last_write_time(path.parent_path());
  ExpectWhole(path.parent_path());
  EXPECT_TRUE(fs::last_write_time(path.parent_path()) == changed);
  fs::permissions(path.parent_path(), fs::perms::owner_all);
}

TEST_F(MadeBag, HasAReaderForEachRobotOrForTheOneThatIsNamed) {
  const fs::path path = folder_.Write("two.mcap", AsMcap(Merged(RoomDrive(3, 4, "/a"), RoomDrive(kScans, 4, "/b"))));
  std::vector<BagReader> readers = Must(BagReader::Open(path, {}));
  ASSERT_EQ(readers.size(), 2);
  EXPECT_EQ(readers[1].ros_namespace(), "/b");
  EXPECT_EQ(Must(ReadToEnd(readers[0])).frames.size(), 3);
  EXPECT_EQ(Must(ReadToEnd(readers[1])).frames.size(), kScans);
  ExpectWhole(path, {.ros_namespace = "/b"});
  ExpectWhole(path, {.scans = {"/b/scan"}});
  EXPECT_THAT(ErrorOf(ReadToEnd(path, {.ros_namespace = "/c"})), HasSubstr("in /c/; its topics are /a/odom"));
}

TEST_F(MadeBag, DoesNotMindWhenOdometryAndMountsWereLogged) {
  BagMessages late = drive_;
  for (BagMessage& message : late) message.logged_s += message.topic.name == "/odom" ? 0.7 : 0;
  late.front().logged_s = 2000;
  const RosTfMessage unfilled{{{{{}, "base_link"}, "laser", {{}, {0, 0, 0, 0}}}}};
  ExpectWhole(folder_.Write("late.mcap", AsMcap(Merged(late, {Logged("/tf_static", 1, unfilled)}))));
}

TEST_F(MadeBag, TakesOdometryFromTheTransformsIfItHasNoOther) {
  BagMessages messages = drive_;
  for (BagMessage& message : messages) {
    if (message.topic.name != "/odom") continue;
    const double time_s = message.logged_s;
    message = Logged("/tf", time_s, TransformMessage("odom", "base_link", Lift({0.5 * (time_s - 1000), 0, 0}), time_s));
  }
  ExpectWhole(folder_.Write("tf.mcap", AsMcap(messages)));
}

TEST_F(MadeBag, GoesByTheTimesOfLoggingIfItsScansHaveNoStamps) {
  BagMessages messages = drive_;
  for (BagMessage& message : messages) {
    if (message.topic.name == "/scan") message.bytes.replace(4, 8, 8, '\0');
  }
  const BagReading reading = Must(ReadToEnd(folder_.Write("unstamped.mcap", AsMcap(messages))));
  EXPECT_EQ(reading.frames.size(), kScans);
  EXPECT_TRUE(FollowRoomDrive(reading.frames));
}

TEST_F(MadeBag, CountsTheMessagesThatItSkips) {
  BagMessages messages = drive_;
  messages[4].bytes.resize(100);
  messages[8].bytes.resize(100);
  const BagReading reading = Must(ReadToEnd(folder_.Write("a.mcap", AsMcap(messages))));
  EXPECT_EQ(reading.frames.size(), kScans - 2);
  EXPECT_THAT(reading.warnings, ElementsAre(HasSubstr("skipped 2 of /scan: the message ends within ranges")));
}

TEST_F(MadeBag, IsWhatARecorderWrites) {
  const auto recorder = Must(FrameRecorder::Create(folder_ / "new/run.mcap"));
  for (const SensorFrame& frame : Must(ReadToEnd(folder_.Write("a.mcap", AsMcap(drive_)))).frames) {
    EXPECT_EQ(ErrorOf(recorder->Add(frame)), "OK");
  }
  EXPECT_EQ(ErrorOf(recorder->Close()), "OK");
  ExpectWhole(folder_ / "new/run.mcap");
}

TEST(FrameRecorder, SaysSoWhenTheDiskIsFull) {
  const ScratchFolder folder;
  absl::Status status;
  {
    const FullDisk full;
    status = Must(FrameRecorder::Create(folder / "run.mcap"))->Close();
  }
  EXPECT_THAT(ErrorOf(status), HasSubstr("run.mcap: cannot be written"));
}

}  // namespace
}  // namespace covey
