#include "server/store/store_writer.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>

#include "server/store/schema.h"
#include "tests/support/eventually.h"
#include "tests/support/full_disk.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

TEST(StoreWriter, BoundsWhatWaitsForAFullDiskAndSaysWhatItDropped) {
  const ScratchFolder folder;
  std::atomic<int> receipts = 0;
  StoreWriter writer(Must(Store::Open(folder / "site.db")));
  uint64_t keyframes = 0;
  {
    const FullDisk full;
    writer.Append({.tracks = {SampleHello("a", 1)}, .events = std::vector<Event>(20'500, {.kind = "goal_reached"})});
    writer.Append({.events = {{.kind = "command"}}});
    while (keyframes < 5000 && writer.AwaitRoom({})) {
      writer.Append({.keyframes = {{"a", 1, SampleKeyframe(++keyframes)}}}, [&] { ++receipts; }, /*track=*/0);
    }
    EXPECT_FALSE(writer.Flush().ok());
    EXPECT_EQ(keyframes, 4096);
    EXPECT_EQ(receipts, 0);
  }
  ASSERT_TRUE(Eventually([&] { return writer.Flush().ok(); }));
  EXPECT_TRUE(writer.AwaitRoom({}));
  EXPECT_EQ(receipts, 1);
  const std::vector<StoredEvent> last = Must(writer.EventsAfter(20'000, 10));
  ASSERT_EQ(last.size(), 2);
  EXPECT_EQ(last[0].event.kind, "command");
  EXPECT_THAT(last[1].event.message, testing::StartsWith("500 events were dropped"));
}

TEST(StoreWriter, CommitsWhileAReaderLingers) {
  const ScratchFolder folder;
  StoreWriter writer(Must(Store::Open(folder / "site.db")));
  Database reader = Must(Database::OpenToRead(folder / "site.db", ServerSchema()));
  ASSERT_TRUE(reader.Execute("BEGIN").ok());
  EXPECT_EQ(Must(reader.QueryInteger("SELECT count(*) FROM events")), 0);
  writer.Append({.events = {{.kind = "goal_reached"}}});
  EXPECT_EQ(ErrorOf(writer.Flush()), "OK");
  EXPECT_EQ(Must(reader.QueryInteger("SELECT count(*) FROM events")), 0);
}

}  // namespace
}  // namespace covey
