// Backing up and checking a database: sound, in use, left by a crash, and damaged.
#include "server/store/backup.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "server/store/schema.h"
#include "server/store/store.h"
#include "tests/support/full_disk.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

class DatabaseFile : public testing::Test {
 protected:
  DatabaseFile() {
    Library library;
    OccupancyGrid floor(GridLayout{Point2(0, 0), 0.1, 10, 10});
    const SavedVersion saved = Must(library.Add("hall", {floor}));
    library.Use(saved.about, saved.plan);
    StoreBatch batch{.tracks = {SampleHello("a", 1)},
                     .graph = GraphState{.submaps = {{.key = {"a", 1, 9}, .map = 1, .spent_keyframes = 10}}},
                     .library = library.TakeChanges()};
    for (uint64_t i = 1; i <= 100; ++i) batch.keyframes.push_back({"a", 1, SampleKeyframe(i)});
    EXPECT_EQ(ErrorOf(server_->Commit(batch)), "OK");
  }

  static absl::StatusOr<int> KeyframesIn(const std::filesystem::path& file) {
    absl::StatusOr<Store> store = Store::Open(file);
    Coordinator coordinator({}, 1);
    const absl::Status loaded = store.ok() ? store->LoadInto(coordinator) : store.status();
    if (!loaded.ok()) return loaded;
    return coordinator.mapper().counts().keyframes;
  }

  // What `kill -9` would leave: the commits are only in the log.
  std::filesystem::path Killed() {
    folder_.Write("killed.db-wal", folder_.Read("site.db-wal"));
    return folder_.Write("killed.db", folder_.Read("site.db"));
  }

  std::vector<std::string> DamageAfter(const std::string& sql) {
    const std::filesystem::path copy = folder_ / "changed.db";
    std::filesystem::remove(copy);
    Must(BackUpDatabase(file_, copy, false));
    EXPECT_EQ(ErrorOf(Must(Database::Open(copy, ServerSchema())).Execute(sql)), "OK");
    return Must(InspectDatabase(copy)).damage;
  }

  std::vector<std::string> Files() const {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder_.path()))
      names.push_back(entry.path().filename());
    return names;
  }

  ScratchFolder folder_;
  std::filesystem::path file_ = folder_ / "site.db";
  std::optional<Store> server_{Must(Store::Open(file_))};
};

TEST_F(DatabaseFile, AServerStartsFromABackupOfALiveAKilledOrAStoppedOne) {
  const auto back_up = [&](const std::filesystem::path& file, const std::string& name) {
    EXPECT_EQ(ErrorOf(BackUpDatabase(file, folder_ / name, false)), "OK");
    return Must(KeyframesIn(folder_ / name));
  };
  EXPECT_EQ(back_up(file_, "live.db"), 100);
  EXPECT_EQ(back_up(Killed(), "new/50% of #1?.db"), 100);
  ASSERT_TRUE(server_->Commit({.keyframes = {{"a", 1, SampleKeyframe(101)}}}).ok());
  server_.reset();
  EXPECT_EQ(back_up(file_, "stopped.db"), 101);
}

TEST_F(DatabaseFile, ABackupReplacesOnlyAnIdleDatabaseAndOnlyWhenAsked) {
  Must(BackUpDatabase(file_, folder_ / "copy.db", false));
  EXPECT_THAT(ErrorOf(BackUpDatabase(file_, folder_ / "copy.db", false)), HasSubstr("exists already"));
  EXPECT_EQ(ErrorOf(BackUpDatabase(file_, folder_ / "copy.db", true)), "OK");
  EXPECT_THAT(ErrorOf(BackUpDatabase(file_, folder_ / "." / "site.db", true)), HasSubstr("the database itself"));
  EXPECT_THAT(ErrorOf(BackUpDatabase(file_, folder_ / "site.db-wal", true)), HasSubstr("its own files"));
  EXPECT_THAT(ErrorOf(BackUpDatabase(folder_ / "copy.db", file_, true)), HasSubstr("a server has it"));
  EXPECT_THAT(ErrorOf(BackUpDatabase(file_, folder_.Write("map.yaml", "mine"), true)), HasSubstr("will not replace"));
  EXPECT_EQ(folder_.Read("map.yaml"), "mine");
}

TEST_F(DatabaseFile, ABackupThatFailsLeavesTheOldOneAndNoOtherFile) {
  server_.reset();
  Must(BackUpDatabase(file_, folder_ / "copy.db", false));
  const std::string old = folder_.Read("copy.db");
  {
    const FullDisk full;
    EXPECT_FALSE(BackUpDatabase(file_, folder_ / "copy.db", true).ok());
  }
  ASSERT_TRUE(Must(Database::Open(file_, ServerSchema())).Execute("DELETE FROM keyframes WHERE id = 5").ok());
  EXPECT_THAT(ErrorOf(BackUpDatabase(file_, folder_ / "copy.db", true)), HasSubstr("site.db: keyframes 5 to 5"));
  EXPECT_TRUE(folder_.Read("copy.db") == old);
  EXPECT_THAT(Files(), UnorderedElementsAre("site.db", "copy.db"));
}

TEST_F(DatabaseFile, ACheckChangesNothing) {
  const std::filesystem::path killed = Killed();
  const auto bytes = [&] { return folder_.Read("killed.db") + folder_.Read("killed.db-wal"); };
  const std::string before = bytes();
  const Inspection found = Must(InspectDatabase(killed));
  EXPECT_THAT(found.damage, IsEmpty());
  EXPECT_THAT(found.counts, Contains(testing::Pair("keyframes", 100)));
  EXPECT_EQ(found.library.in_use->ToString(), "hall@1");
  EXPECT_TRUE(bytes() == before);
}

TEST_F(DatabaseFile, ACheckNamesRowsThatAreMissingOrDoNotDecode) {
  for (const auto& [sql, words] : std::initializer_list<std::pair<const char*, const char*>>{
           {"DELETE FROM keyframes WHERE sequence BETWEEN 12 AND 14", "keyframes 12 to 14 are missing"},
           {"DELETE FROM keyframes WHERE sequence > 97", "has 7 keyframes, and the graph knows of 10"},
           {"UPDATE keyframes SET keyframe = x'ff' WHERE sequence = 7", "keyframe 7 of a"},
           {"UPDATE graphs SET graph = x'ff'", "pose graph is damaged"},
           {"UPDATE map_versions SET graph = x'ff'", "hall@1"},
           {"DELETE FROM map_versions", "the map in use"}}) {
    EXPECT_THAT(DamageAfter(sql), Contains(HasSubstr(words))) << sql;
  }
}

TEST_F(DatabaseFile, AFileCutShortOrOverwrittenAnywhereIsFoundDamaged) {
  server_.reset();
  Must(BackUpDatabase(file_, folder_ / "packed.db", false));  // It has no unused page.
  const std::string whole = folder_.Read("packed.db");
  constexpr size_t kPage = 4096;
  for (size_t at = kPage; at < whole.size(); at += kPage) {
    const std::filesystem::path cut = folder_.Write("cut.db", whole.substr(0, at));
    EXPECT_THAT(Must(InspectDatabase(cut)).damage, Contains(HasSubstr("cut.db"))) << at;
    EXPECT_THAT(ErrorOf(KeyframesIn(cut)), HasSubstr("restore a backup")) << at;
    const std::filesystem::path spoilt = folder_.Write("spoilt.db", std::string(whole).replace(at, kPage, kPage, 'x'));
    EXPECT_THAT(Must(InspectDatabase(spoilt)).damage, Contains(HasSubstr("spoilt.db"))) << at;
    // A server does not read every page.
    EXPECT_EQ(KeyframesIn(spoilt).value_or(100), 100) << at;
  }
}

TEST_F(DatabaseFile, AnEmptiedFileWithALogIsNotTakenForANewOne) {
  Killed();
  EXPECT_THAT(ErrorOf(KeyframesIn(folder_.Write("killed.db", ""))), HasSubstr("cut short"));
  EXPECT_TRUE(folder_.Read("killed.db-wal") == folder_.Read("site.db-wal"));
}

TEST_F(DatabaseFile, WhatANewerServerLeftWhenKilledIsRefusedUntouched) {
  server_.reset();
  Database newer = Must(Database::Open(file_, ServerSchema()));
  ASSERT_TRUE(newer.Execute("PRAGMA user_version = 1000").ok());
  const std::filesystem::path killed = Killed();
  EXPECT_THAT(ErrorOf(KeyframesIn(killed)), HasSubstr("newer covey"));
  EXPECT_THAT(ErrorOf(InspectDatabase(killed)), HasSubstr("newer covey"));
  EXPECT_TRUE(folder_.Read("killed.db") == folder_.Read("site.db"));
  EXPECT_TRUE(folder_.Read("killed.db-wal") == folder_.Read("site.db-wal"));
}

TEST_F(DatabaseFile, ASecondServerIsRefusedByAnyNameOfTheFile) {
  std::filesystem::create_symlink(file_, folder_ / "soft.db");
  std::filesystem::create_hard_link(file_, folder_ / "hard.db");
  std::filesystem::create_directory_symlink(folder_.path(), folder_ / "again");
  for (const char* name : {"soft.db", "hard.db", "again/./site.db"}) {
    EXPECT_THAT(ErrorOf(Store::Open(folder_ / name)), HasSubstr("in use")) << name;
  }
  EXPECT_THAT(Must(InspectDatabase(folder_ / "soft.db")).counts, Contains(testing::Pair("keyframes", 100)));
  EXPECT_THAT(ErrorOf(InspectDatabase(folder_ / "hard.db")), HasSubstr("another name"));
}

}  // namespace
}  // namespace covey
