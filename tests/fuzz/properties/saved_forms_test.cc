// Every reader of text, on one file as people and their editors save it.
#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <locale>

#include "cli/settings/settings.h"
#include "cli/survey/pcd_file.h"
#include "shared/config/profile_file.h"
#include "shared/formats/carmen.h"
#include "shared/formats/files.h"
#include "shared/formats/g2o.h"
#include "shared/formats/map_server.h"
#include "shared/formats/relations.h"
#include "shared/formats/tum.h"
#include "sim/world.h"
#include "tests/support/packing.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

namespace fs = std::filesystem;
using Numbers = std::vector<double>;
using testing::HasSubstr;

// Each `text` holds 1.25 once, and ends in a number, so that a reader that drops or spoils its last line shows it.
struct Sample {
  std::string name;
  std::string text;
  absl::StatusOr<Numbers> (*read)(const fs::path&);
  Numbers expected;
  std::string key;  // One that can be misspelt, by losing its second letter.
};

void PrintTo(const Sample& sample, std::ostream* out) { *out << sample.name; }

absl::StatusOr<Numbers> MapNumbers(const fs::path& path) {
  COVEY_RETURN_IF_ERROR(WriteFile(path.parent_path() / "étage 1.PGM", "P2 2 1 255 0 254"));
  COVEY_ASSIGN_OR_RETURN(const SavedMap map, ReadMap(path));
  return Numbers{map.grid.layout().origin.x(), map.grid.layout().resolution_m, FreeAreaOf(map.grid)};
}

absl::StatusOr<Numbers> WorldNumbers(const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const World world, LoadWorld(path));
  return Numbers{world.floor.layout().origin.x(), world.walkers.at(0).speed_mps};
}

absl::StatusOr<Numbers> ProfileNumbers(const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const RobotProfile profile, LoadRobotProfile(path));
  return Numbers{profile.height_m, profile.drive.max_speed_mps};
}

absl::StatusOr<Numbers> ConfigNumbers(const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const Settings settings, LoadSettings({.file = path}));
  return Numbers{settings.agent.navigation.max_speed_mps, settings.server.mapping.resolution_m};
}

absl::StatusOr<Numbers> LogNumbers(const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(CarmenReader log, CarmenReader::Open(path));
  for (Numbers numbers;;) {
    COVEY_ASSIGN_OR_RETURN(const std::optional<SensorFrame> frame, log.Next());
    if (!frame) return numbers;
    numbers.insert(numbers.end(), {frame->scans[0].ranges_m[0], frame->stamp_s});
  }
}

absl::StatusOr<Numbers> GraphNumbers(const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const G2oGraph graph, ReadG2o(path));
  return Numbers{graph.vertices.at(0).x(), graph.edges[0].information(2, 2)};
}

absl::StatusOr<Numbers> TrajectoryNumbers(const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<StampedPose> poses, ReadTum(path));
  return Numbers{poses.at(0).pose.x(), poses.at(1).stamp_s};
}

absl::StatusOr<Numbers> RelationNumbers(const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<Relation> relations, ReadRelations(path));
  return Numbers{relations.at(0).first_from_second.x(), relations.at(1).second_stamp_s};
}

absl::StatusOr<Numbers> CloudNumbers(const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const DepthCloud cloud, ParsePcd(Must(ReadFile(path, 1 << 20)), path));
  return Numbers{cloud.points.at(0).x(), cloud.points.at(1).z()};
}

std::vector<Sample> Samples() {
  return {
      {"map.yaml",
       "image: étage 1.PGM\norigin: [1.25, 0, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.196\nresolution: 0.5\n",
       MapNumbers,
       {1.25, 0.5, 0.25},
       "resolution"},
      {"world.yaml",
       "bounds: [-2.5, 0, 4, 3]\nwalkers:\n  - {path: [[0, 1]], speed: 1.25}\n",
       WorldNumbers,
       {-2.5, 1.25},
       "walkers"},
      {"robot.yaml",
       "footprint: {radius_m: 0.2}\nheight_m: 1.25\nlidars: [{fov_deg: 180, range_max_m: 8}]\ndrive:\n"
       "  max_acceleration_mps2: 1\n  max_turn_rate_rps: 1\n  max_turn_acceleration_rps2: 1\n  max_speed_mps: 0.75\n",
       ProfileNumbers,
       {1.25, 0.75},
       "height_m"},
      {"config.yaml",
       "agent:\n  navigation:\n    max_speed_mps: 1.25\nserver:\n  mapping:\n    resolution_m: 0.125\n",
       ConfigNumbers,
       {1.25, 0.125},
       "resolution_m"},
      {"log.clf",
       "FLASER 2 1.25 2 0 0 0 0 0 0 1000.5 host 0\nFLASER 2 3.5 2 0 0 0 0 0 0 1001.5 host 1\n",
       LogNumbers,
       {1.25, 1000.5, 3.5, 1001.5}},
      {"graph.g2o", "VERTEX_SE2 0 1.25 0 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 2000.5\n", GraphNumbers, {1.25, 2000.5}},
      {"path.tum", "0 1.25 0 0 0 0 0 1\n1000.5 2 0 0 0 0 0 1\n", TrajectoryNumbers, {1.25, 1000.5}},
      {"true.relations", "0 1 1.25 0 0 0 0 0\n1 1000.5 2 0 0 0 0 0\n", RelationNumbers, {1.25, 1000.5}},
      {"cloud.pcd", "FIELDS x y z\nPOINTS 2\nDATA ascii\n1.25 0 1\n0 0 2.5\n", CloudNumbers, {1.25, 2.5}}};
}

// `text` has no character beyond U+07FF.
std::string InUtf16(std::string_view text, bool big_endian) {
  std::string bytes;
  for (size_t at = 0; at < text.size(); ++at) {
    int code = text[at] & 0xFF;
    if (code >= 0xC0) code = (code & 0x1F) << 6 | (text[++at] & 0x3F);
    for (const int byte : {big_endian ? code >> 8 : code, big_endian ? code : code >> 8})
      bytes += static_cast<char>(byte);
  }
  return bytes;
}

std::map<std::string, std::string> FormsOf(const Sample& sample) {
  const std::string& text = sample.text;
  const auto with = [&](const char* old, const char* other) { return absl::StrReplaceAll(text, {{old, other}}); };
  std::map<std::string, std::string> forms = {
      {"clean", text},
      {"byte-order mark", "\xEF\xBB\xBF" + text},
      {"UTF-16 from Notepad", "\xFF\xFE" + InUtf16(with("\n", "\r\n"), false)},
      {"UTF-16, big-endian", "\xFE\xFF" + InUtf16(text, true)},
      {"UTF-16 with no mark", InUtf16(text, false)},
      {"CRLF", with("\n", "\r\n")},
      {"CR", with("\n", "\r")},
      {"no last ending", text.substr(0, text.size() - 1)},
      {"tabs", sample.key.empty() ? with(" ", "\t") : absl::StrReplaceAll(text, {{"  ", "\t"}, {": ", ":\t"}})},
      {"blanks at the ends", with("\n", " \t\n")},
      {"blank lines", "\n" + with("\n", "\n\n \t\n")},
      {"comment lines", "# Café, 1,5\n" + with("\n", "\n  # More.\n")},
      {"comments after spaces", with("\n", "  # More.\n")},
      {"comments after tabs", with("\n", "\t# More.\n")}};
  if (sample.name == "cloud.pcd") return forms;
  forms["no-break spaces"] = with(" ", "\u00A0");
  forms["gzip"] = Packed(text, Packing::kGzip);
  return forms;
}

class SavedFile : public testing::TestWithParam<Sample> {
 protected:
  absl::StatusOr<Numbers> Read(const std::string& bytes, const std::string& name = GetParam().name) const {
    return GetParam().read(folder_.Write(name, bytes));
  }

  ScratchFolder folder_;
};

TEST_P(SavedFile, ReadsTheSameInEveryFormAndUnderAnyName) {
  const Sample& sample = GetParam();
  for (const auto& [form, bytes] : FormsOf(sample)) {
    const absl::StatusOr<Numbers> numbers = Read(bytes);
    EXPECT_EQ(numbers.value_or(Numbers{}), sample.expected) << form << ": " << ErrorOf(numbers);
  }
  for (const std::string& name : {absl::AsciiStrToUpper(sample.name), "Mes cartes (2)/été 地図 " + sample.name}) {
    EXPECT_EQ(Must(Read(sample.text, name)), sample.expected) << name;
  }
}

TEST_P(SavedFile, IsRefusedWithTheCauseForADecimalCommaOrAMisspeltKey) {
  const Sample& sample = GetParam();
  const std::string comma = ErrorOf(Read(absl::StrReplaceAll(sample.text, {{"1.25", "1,25"}})));
  EXPECT_THAT(comma, testing::AllOf(HasSubstr(sample.name + ":"), HasSubstr("decimal point")));
  if (sample.key.empty()) return;
  const std::string misspelt = std::string(sample.key).erase(1, 1);
  const std::string error = ErrorOf(Read(absl::StrReplaceAll(sample.text, {{sample.key, misspelt}})));
  EXPECT_THAT(error, testing::ContainsRegex(misspelt + "\"; did you mean [a-z.]*" + sample.key));
}

INSTANTIATE_TEST_SUITE_P(Each, SavedFile, testing::ValuesIn(Samples()));

TEST(SavedYaml, SaysSoWhenAFaultIsOnALineWithATabAmongSpaces) {
  const ScratchFolder folder;
  EXPECT_THAT(ErrorOf(ConfigNumbers(folder.Write("a.yaml", "agent:\n  navigation:\n\tplanner: vfh\n"))),
              HasSubstr("a.yaml:3 (indented with a tab, which counts as two spaces): unknown option"));
}

// A program that links covey's libraries may set any locale.
// NOLINTBEGIN(concurrency-mt-unsafe): the test has one thread.
TEST(SavedFiles, AreReadAndWrittenTheSameInAGermanLocale) {
  const ScratchFolder folder;
  const auto write_all = [&] {
    WriteTum(folder / "path", std::array{StampedPose{1000.5, Pose2(1.25, 0, 0)}}).IgnoreError();
    WriteG2o(folder / "graph", {{{1000, Pose2(1.25, 0, 0)}}}).IgnoreError();
    WriteMap(folder / "map", OccupancyGrid({.width = 1000, .height = 1}, Occupancy::kFree)).IgnoreError();
    return folder.Read("path") + folder.Read("graph") + folder.Read("map") + folder.Read("map.pgm") +
           SettingsAsYaml({}) + SettingsAsJson({});
  };
  const std::string plain = write_all();
  if (std::system(("localedef -i de_DE -f ISO-8859-1 '" + (folder / "de_DE").string() + "'").c_str()) != 0) {
    GTEST_SKIP() << "install Debian's locales package";
  }
  setenv("LOCPATH", folder.path().c_str(), 1);
  std::locale::global(std::locale("de_DE"));
  EXPECT_EQ(std::to_string(1.5), "1,500000");
  for (const Sample& sample : Samples()) {
    EXPECT_EQ(sample.read(folder.Write(sample.name, sample.text)).value_or(Numbers{}), sample.expected) << sample.name;
  }
  EXPECT_EQ(write_all(), plain);
  EXPECT_THAT(plain, testing::StartsWith("1000.500000 1.250000 "));
  std::locale::global(std::locale::classic());
  unsetenv("LOCPATH");
}
// NOLINTEND(concurrency-mt-unsafe)

}  // namespace
}  // namespace covey
