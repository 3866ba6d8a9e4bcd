#include "shared/sqlite/database.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <string>

#include "shared/status/status.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::HasSubstr;

constexpr std::array<std::string_view, 3> kMigrations = {
    "CREATE TABLE notes (note)", "ALTER TABLE notes ADD COLUMN stars DEFAULT 5", "DROP TABLE notes; no SQL at all"};

Schema Version(size_t version) {
  return {.name = "notebook", .application_id = 7, .migrations = std::span(kMigrations).first(version)};
}

class DatabaseTest : public testing::Test {
 protected:
  void WriteOneNote(const Schema& schema) {
    ASSERT_TRUE(Must(Database::Open(file_, schema)).Execute("INSERT INTO notes (note) VALUES ('one')").ok());
  }

  // The error, given that the file has not changed.
  std::string Refusal(const Schema& schema) {
    const std::string before = folder_.Read("notes.db");
    std::string error = ErrorOf(Database::Open(file_, schema));
    EXPECT_TRUE(folder_.Read("notes.db") == before);
    return error;
  }

  ScratchFolder folder_;
  std::filesystem::path file_ = folder_ / "notes.db";
};

TEST_F(DatabaseTest, UpgradesAnOlderFileAndKeepsItsRows) {
  WriteOneNote(Version(1));
  Database database = Must(Database::Open(file_, Version(2)));
  EXPECT_EQ(Must(database.QueryInteger("SELECT stars FROM notes WHERE note = 'one'")), 5);
  EXPECT_EQ(Must(database.QueryInteger("PRAGMA user_version")), 2);
}

TEST_F(DatabaseTest, UndoesAnUpgradeThatFails) {
  WriteOneNote(Version(1));
  EXPECT_THAT(ErrorOf(Database::Open(file_, Version(3))), HasSubstr("syntax error"));
  EXPECT_EQ(Must(Must(Database::Open(file_, Version(1))).QueryInteger("SELECT count(*) FROM notes")), 1);
}

TEST_F(DatabaseTest, RefusesANewerFileUntouched) {
  WriteOneNote(Version(2));
  EXPECT_THAT(Refusal(Version(1)), HasSubstr("notes.db: written by a newer covey"));
}

TEST_F(DatabaseTest, RefusesAFileOfAnotherKindUntouched) {
  WriteOneNote(Version(1));
  Schema diary = Version(1);
  diary.name = "diary";
  diary.application_id = 8;
  EXPECT_THAT(Refusal(diary), HasSubstr("not a covey diary"));
}

TEST_F(DatabaseTest, RefusesAFileThatIsNoDatabaseUntouched) {
  folder_.Write("notes.db", "image: map.pgm\nresolution: 0.05\n");
  EXPECT_THAT(Refusal(Version(1)), HasSubstr("notes.db: file is not a database"));
}

TEST_F(DatabaseTest, HasOneOwnerAtATime) {
  {
    const Database first = Must(Database::Open(file_, Version(1)));
    EXPECT_THAT(ErrorOf(Database::Open(file_, Version(1))), HasSubstr("in use"));
  }
  EXPECT_EQ(ErrorOf(Database::Open(file_, Version(1))), "OK");
}

TEST_F(DatabaseTest, UndoesATransactionThatFails) {
  Database database = Must(Database::Open(file_, Version(1)));
  const absl::Status outcome = database.Transaction([&] {
    COVEY_RETURN_IF_ERROR(database.Execute("INSERT INTO notes VALUES (1)"));
    return absl::AbortedError("second thoughts");
  });
  EXPECT_EQ(ErrorOf(outcome), "second thoughts");
  EXPECT_EQ(Must(database.QueryInteger("SELECT count(*) FROM notes")), 0);
}

TEST_F(DatabaseTest, GivesBackValuesExactly) {
  using std::string_view_literals::operator""sv;
  Database database = Must(Database::Open(file_, Version(1)));
  ASSERT_TRUE(
      database.Execute("INSERT INTO notes VALUES (?), (?), (?)", {"it's; -- text"sv, Blob{"a\0b"sv}, Blob{}}).ok());
  std::vector<std::string> notes;
  const auto collect = [&](const Row& row) {
    notes.emplace_back(row.IsNull(0) ? "null" : row.Bytes(0));
    return absl::OkStatus();
  };
  ASSERT_TRUE(database.Query("SELECT note FROM notes", {}, collect).ok());
  EXPECT_THAT(notes, testing::ElementsAre("it's; -- text", "a\0b"sv, ""));
}

}  // namespace
}  // namespace covey
