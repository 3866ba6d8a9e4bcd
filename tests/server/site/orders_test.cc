// Operators' orders, from the site's side.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>

#include "server/site/site.h"
#include "shared/rpc/encoding.h"
#include "tests/support/full_disk.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

// Version 1, as released.
constexpr std::string_view kSchemaBeforeOrders = R"sql(
  CREATE TABLE tracks (id INTEGER PRIMARY KEY, robot TEXT NOT NULL, boot INTEGER NOT NULL, hello BLOB NOT NULL,
    UNIQUE (robot, boot)) STRICT;
  CREATE TABLE keyframes (id INTEGER PRIMARY KEY, track INTEGER NOT NULL REFERENCES tracks,
    sequence INTEGER NOT NULL, submap INTEGER NOT NULL,
    keyframe BLOB NOT NULL, UNIQUE (track, sequence)) STRICT;
  CREATE TABLE graphs (id INTEGER PRIMARY KEY, graph BLOB NOT NULL) STRICT;
  CREATE TABLE missions (id INTEGER PRIMARY KEY, mission BLOB NOT NULL) STRICT;
  CREATE TABLE events (id INTEGER PRIMARY KEY AUTOINCREMENT, time_s REAL NOT NULL, mission INTEGER NOT NULL,
    robot TEXT NOT NULL, kind TEXT NOT NULL, message TEXT NOT NULL) STRICT;
)sql";

class SiteOrders : public testing::Test {
 protected:
  void Open(const std::string& file = "site.db") {
    site_.reset();
    site_ = Must(Site::Open({.database = folder_ / file}));
  }

  // Returns the orders that the robot is then sent.
  Orders Connect(const Orders& held = {}) {
    mailbox_ = Must(site_->Connect(SampleHello("a", 1), {}, held));
    return Sent();
  }

  Orders Sent() {
    while (true) {
      if (const std::optional<Directive> directive = mailbox_->Take({})->directive) return directive->orders;
    }
  }

  absl::Status SetStopped(const std::vector<std::string>& robots, bool stopped) {
    return site_->GiveOrders([&](OrderBook& book) { return book.SetStopped(robots, stopped); });
  }

  Orders Set(const std::vector<std::string>& settings) {
    EXPECT_EQ(ErrorOf(site_->GiveOrders([&](OrderBook& book) { return book.Configure("a", settings); })), "OK");
    return Sent();
  }

  void Answer(const Orders& orders, const std::string& refusal = "") {
    const RobotStatus status{.orders_revision = orders.revision, .orders_refusal = refusal};
    ASSERT_EQ(ErrorOf(site_->Receive("a", {.status = status})), "OK");
    ASSERT_EQ(ErrorOf(site_->store().Flush()), "OK");
  }

  ScratchFolder folder_;
  std::unique_ptr<Site> site_;
  std::shared_ptr<Mailbox> mailbox_;
};

TEST_F(SiteOrders, ARestartReleasesNoRobotAndRevisionsKeepGrowing) {
  Open();
  EXPECT_EQ(Connect().revision, 0);
  ASSERT_EQ(ErrorOf(SetStopped({"a"}, true)), "OK");
  Open();
  EXPECT_TRUE(site_->Robots().at(0).orders.stopped);
  EXPECT_EQ(Connect(), (Orders{.revision = 1, .stopped = true}));
  ASSERT_EQ(ErrorOf(SetStopped({"a"}, false)), "OK");
  EXPECT_EQ(Sent(), Orders{.revision = 2});
}

TEST_F(SiteOrders, AFreshDatabaseKeepsARobotStoppedAndSlow) {
  Open();
  const Orders orders = Connect({.revision = 7, .stopped = true, .settings = {"speed=0.2"}});
  EXPECT_EQ(orders, (Orders{.revision = 8, .stopped = true, .settings = {"speed=0.2"}}));
  EXPECT_TRUE(Set({"planner=teb"}).stopped);
}

TEST_F(SiteOrders, ARobotWithNewerOrdersFromElsewhereDoesNotUndoAStop) {
  Open();
  Connect();
  site_->Disconnect("a");
  ASSERT_EQ(ErrorOf(SetStopped({"a"}, true)), "OK");
  EXPECT_TRUE(Connect({.revision = 7}).stopped);
}

TEST_F(SiteOrders, AnUnknownNameStopsNobody) {
  Open();
  Connect();
  EXPECT_EQ(ErrorOf(SetStopped({"a", "b"}, true)), "there is no robot b; the server knows a");
  EXPECT_FALSE(site_->Robots().at(0).orders.stopped);
}

TEST_F(SiteOrders, AStopReachesTheRobotWhileTheDiskIsFull) {
  Open();
  Connect();
  ASSERT_TRUE(site_->store().Flush().ok());
  const FullDisk full;
  EXPECT_THAT(ErrorOf(SetStopped({"a"}, true)), testing::HasSubstr("not yet stored"));
  EXPECT_TRUE(Sent().stopped);
}

TEST_F(SiteOrders, ARefusedSettingIsWithdrawnEvenAfterARestartAndSpoilsNoOther) {
  Open();
  Connect();
  Answer(Set({"x=1", "xy=1"}));
  const Orders refused = Set({"x=2", "z=1"});
  Open();
  Connect(refused);
  Answer(refused, "no z");
  EXPECT_THAT(Sent().settings, testing::ElementsAre("x=1", "xy=1"));
  EXPECT_EQ(site_->Robots().at(0).orders_refusal, "no z");
  EXPECT_THAT(Set({"x=", "w=3"}).settings, testing::ElementsAre("xy=1", "w=3"));
  EXPECT_EQ(site_->Robots().at(0).orders_refusal, "");
}

TEST_F(SiteOrders, AWaitForAnOctreeEndsWhenTheRobotLeaves) {
  Open();
  Connect();
  auto octree = std::async(std::launch::async, [&] { return site_->FetchOctree("a", std::chrono::minutes(3)); });
  EXPECT_EQ(Sent().send_octree, 1);
  site_->Disconnect("a");
  EXPECT_EQ(ErrorOf(octree.get()), "a is not connected");
}

TEST_F(SiteOrders, ADatabaseFromBeforeOrdersOpensWhole) {
  {
    Database old = Must(Database::Open(
        folder_ / "old.db",
        {.name = "server database", .application_id = 0x43565953, .migrations = {&kSchemaBeforeOrders, 1}}));
    const Mission mission{.id = 4, .state = MissionState::kComplete, .reason = "done"};
    ASSERT_TRUE(old.Execute("INSERT INTO tracks VALUES (1, 'a', 1, ?)", {Blob{Encode(SampleHello("a", 1))}}).ok());
    ASSERT_TRUE(old.Execute("INSERT INTO keyframes VALUES (1, 1, 1, 0, ?)", {Blob{Encode(SampleKeyframe(1))}}).ok());
    ASSERT_TRUE(old.Execute("INSERT INTO missions VALUES (4, ?)", {Blob{Encode(mission)}}).ok());
    ASSERT_TRUE(old.Execute("INSERT INTO events VALUES (1, 9.5, 4, '', 'mission_ended', 'done')").ok());
  }
  Open("old.db");
  EXPECT_EQ(site_->Counts().keyframes, 1);
  EXPECT_EQ(Must(site_->FindMission(4)).reason, "done");
  ASSERT_EQ(ErrorOf(SetStopped({"a"}, true)), "OK");
  const std::vector<StoredEvent> events = Must(site_->store().EventsAfter(0, 10));
  EXPECT_EQ(events.at(0).event.kind, "mission_ended");
  EXPECT_EQ(events.at(1).event.kind, "robot_stopped");
}

}  // namespace
}  // namespace covey
