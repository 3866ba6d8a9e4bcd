// Bags that are cut off, damaged, too large or of no use.
#include "shared/ros/limits.h"
#include "tests/shared/bags/bag_reading.h"

namespace covey {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::HasSubstr;

class CutBag : public MadeBag {
 protected:
  // Scans are nearly all of a file, so a share of it holds that share of them, less `slack` for a chunk or a page.
  void ExpectReadAsFarAsItGoes(const std::string& bytes, size_t step, int slack) const {
    for (size_t size = step; size + 40 < bytes.size(); size += step) {
      for (const size_t zeros : {size_t{0}, bytes.size() - size}) {
        SCOPED_TRACE(testing::Message() << size << " of " << bytes.size() << " bytes, and " << zeros << " zeros");
        if (zeros > 0 && bytes.find_first_not_of('\0', size) == std::string::npos) continue;
        fs::remove(folder_ / "cut");
        const auto reading = ReadToEnd(folder_.Write("cut", bytes.substr(0, size) + std::string(zeros, '\0')));
        const int least = static_cast<int>(kScans * size / bytes.size()) - slack;
        if (!reading.ok() && least <= 0) {
          ASSERT_THAT(ErrorOf(reading), testing::ContainsRegex("cut off|damaged"));
          continue;
        }
        ASSERT_EQ(ErrorOf(reading), "OK");
        ASSERT_GE(std::ssize(reading->frames), least);
        // Zeros within the last messages cannot be told from ranges that say nothing.
        const size_t doubtful = std::min<size_t>(zeros > 0 ? 2 : 0, reading->frames.size());
        ASSERT_TRUE(FollowRoomDrive(std::span(reading->frames).first(reading->frames.size() - doubtful)));
        if (zeros > 0 && reading->frames.size() == kScans) continue;
        ASSERT_THAT(reading->warnings, Contains(testing::ContainsRegex("cut off|damaged")));
      }
    }
  }
};

TEST_F(CutBag, InMcapIsReadAsFarAsItGoes) {
  ExpectReadAsFarAsItGoes(AsMcap(drive_, {.chunk_messages = 0}), 499, 2);
  for (const char* const compression : {"", "zstd", "lz4"}) {
    SCOPED_TRACE(compression);
    ExpectReadAsFarAsItGoes(AsMcap(drive_, {compression}), 499, 5);
  }
}

TEST_F(CutBag, InSqliteIsReadAsFarAsItGoes) {
  for (const int page_bytes : {1024, 4096}) {
    SCOPED_TRACE(page_bytes);
    for (const size_t step : {512, 1999}) ExpectReadAsFarAsItGoes(AsSqlite(drive_, page_bytes), step, 6);
  }
}

TEST_F(CutBag, WithZerosFromWithinAChunksHeadKeepsTheChunksBefore) {
  std::string bytes = AsMcap(drive_, {"zstd"});
  std::fill(bytes.begin() + std::ssize(bytes.substr(0, bytes.rfind("zstd") + 2)), bytes.end(), '\0');
  EXPECT_EQ(Must(ReadToEnd(folder_.Write("cut", bytes))).frames.size(), kScans - 1);
}

TEST_F(CutBag, LosesOnlyTheChunkThatFailsItsChecksum) {
  std::string bytes = AsMcap(drive_);
  bytes[bytes.find(drive_[20].bytes) + 100] ^= 1;
  const BagReading reading = Must(ReadToEnd(folder_.Write("a.mcap", bytes)));
  EXPECT_EQ(reading.frames.size(), kScans - 4);
  EXPECT_THAT(reading.warnings, Contains(HasSubstr("is damaged in the chunk at byte")));
}

TEST_F(CutBag, WithAnEmptyLastPartKeepsTheOthers) {
  folder_.Write("run_0.mcap", AsMcap(drive_));
  folder_.Write("run_1.mcap", "");
  const BagReading reading = Must(ReadToEnd(folder_.path()));
  EXPECT_EQ(reading.frames.size(), kScans);
  EXPECT_THAT(reading.warnings, Contains(HasSubstr("run_1.mcap")));
}

TEST_F(CutBag, WithItsNewestRowsInAWriteAheadLogIsReadWholeAndLeftUntouched) {
  for (const size_t settled : {0, 10}) {
    const ScratchFolder crash;
    const auto contents = [&] {
      std::map<fs::path, std::string> files;
      for (const fs::path& path : fs::directory_iterator(crash.path())) files[path] = crash.Read(path.filename());
      return files;
    };
    WriteCrashedSqlite(crash / "a.db3", drive_, settled);
    if (settled == 0) fs::remove(crash / "a.db3-shm");
    const auto before = contents();
    const fs::path link = folder_ / std::to_string(settled);
    fs::create_symlink(crash / "a.db3", link);
    for (const fs::path& path : {crash.path(), link}) {
      const BagReading reading = Must(ReadToEnd(path));
      EXPECT_EQ(reading.frames.size(), kScans);
      EXPECT_TRUE(FollowRoomDrive(reading.frames));
      EXPECT_THAT(reading.warnings, Contains(HasSubstr("was not closed")));
    }
    EXPECT_TRUE(contents() == before);
  }
}

using UselessBag = MadeBag;

TEST_F(UselessBag, IsRefusedWithItsTopics) {
  const auto without = [&](const std::string& topic) {
    BagMessages messages = drive_;
    std::erase_if(messages, [&](const BagMessage& message) { return message.topic.name == topic; });
    return messages;
  };
  for (const std::string& bytes : {AsMcap(without("/scan")), AsSqlite(without("/scan"))}) {
    EXPECT_THAT(ErrorFor(bytes),
                testing::EndsWith("bag: has no scans, which are of sensor_msgs/msg/LaserScan; its topics are "
                                  "/odom (nav_msgs/msg/Odometry), /tf_static (tf2_msgs/msg/TFMessage)"));
  }
  EXPECT_THAT(ErrorFor(AsMcap(without("/odom"))), HasSubstr("no nav_msgs/msg/Odometry in /; its topics are /scan"));
}

TEST_F(UselessBag, IsRefusedForWhatItIs) {
  EXPECT_THAT(ErrorOf(ReadToEnd(folder_.path())), HasSubstr("no .db3 or .mcap file"));
  EXPECT_THAT(ErrorFor(""), HasSubstr("bag: is empty"));
  EXPECT_THAT(ErrorFor("#ROSBAG V2.0\n"), HasSubstr("is a ROS 1 bag"));
  EXPECT_THAT(ErrorFor(AsMcap(drive_, {"brotli"})), HasSubstr("compressed with brotli"));
}

// 16 MiB of zeros for each.
std::string PackedZeros(int frames) {
  const std::string frame = AsZstd(std::string(16 << 20, '\0'));
  std::string bytes;
  for (int i = 0; i < frames; ++i) bytes += frame;
  return bytes;
}

TEST_F(UselessBag, NamesTheLimitsOnTopics) {
  BagMessages many;
  for (size_t i = 0; i <= kMaxRosTopics; ++i) many.push_back({{"/t" + std::to_string(i), "a/msg/B"}, 1, "x"});
  EXPECT_THAT(ErrorFor(AsMcap(many)), HasSubstr("over the limit of 16384 topics"));
  EXPECT_THAT(ErrorFor(AsSqlite(many)), HasSubstr("over the limit of 16384 topics"));
  EXPECT_THAT(ErrorFor(AsMcap(RoomDrive(1, 4, std::string(1024, 'a')))), HasSubstr("over the limit of 1024 bytes"));
}

TEST_F(UselessBag, NamesTheLimitsOnMessagesAndRecords) {
  BagMessages messages = RoomDrive(1, 4);
  messages[2].bytes.resize(kMaxRosMessageBytes + 1);
  EXPECT_THAT(ErrorFor(AsSqlite(messages, 65536)), HasSubstr("over the limit of 64 MiB"));
  messages[2].bytes = PackedZeros(5);
  EXPECT_THAT(ErrorFor(AsMcap(messages)), HasSubstr("over the limit of 64 MiB"));

  const fs::path sparse = folder_.Write("sparse.mcap", std::string("\x89MCAP0\r\n\6\1\0\0\x20\0\0\0\0", 17));
  fs::resize_file(sparse, kMaxBagChunkBytes + 100);
  EXPECT_THAT(ErrorOf(ReadToEnd(sparse)), HasSubstr("over the limit of 512 MiB"));
}

TEST_F(UselessBag, NamesTheLimitOnExpansion) {
  std::string chunks = "\x89MCAP0\r\n";
  const std::string chunk = McapChunkOf(McapRecordOf(0x80, std::string(16 << 20, '\0')), {"zstd", 1, false});
  for (int i = 0; i < 5; ++i) chunks += chunk;
  EXPECT_THAT(ErrorFor(chunks), HasSubstr("over the limit of 4096 times its size"));
  EXPECT_THAT(ErrorFor(PackedZeros(5)), HasSubstr("over the limit of 4096 times its size"));
}

}  // namespace
}  // namespace covey
