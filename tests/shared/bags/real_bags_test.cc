// covey's layouts of messages, against what ROS 2 itself wrote.
#include <absl/strings/str_split.h>

#include <set>

#include "shared/formats/files.h"
#include "shared/ros/definition.h"
#include "tests/shared/bags/bag_reading.h"
#include "tests/support/public_data.h"

namespace covey {
namespace {

using RealBags = PublicDataTest;
using FieldsByType = std::map<std::string, std::vector<std::string>>;

void ForEachRecordedType(const auto& visit) {
  std::apply([&](const auto&... message) { (visit(message), ...); },
             std::tuple<RosLaserScan, RosOdometry, RosTfMessage, RosImu, RosTwist>());
}

// Senders leave anything in the padding, where covey writes zeros.
template <typename Message>
bool EncodesBack(const std::string& bytes) {
  const std::string again = ToCdr(Must(FromCdr<Message>(bytes)));
  return again.size() <= bytes.size() && bytes.size() < again.size() + 4 &&
         std::equal(
             again.begin(), again.end(), bytes.begin(),
             [](char ours, char theirs) { return ours == theirs || ours == 0; });
}

TEST_F(RealBags, EveryMessageDecodesToItsEndAndEncodesBack) {
  std::map<std::string, std::map<std::string, int>> counts;
  for (const std::filesystem::path& path : std::filesystem::directory_iterator(Data("bags"))) {
    Bag bag = Must(Bag::Open(path));
    while (const std::optional<BagMessage> message = Must(bag.Next([](const RosTopic&) { return true; }))) {
      ++counts[path.filename()][message->topic.name];
      ForEachRecordedType([&]<typename Message>(const Message&) {
        if (message->topic.type != Message::kType) return;
        ASSERT_TRUE(EncodesBack<Message>(message->bytes)) << path << message->topic.name;
      });
    }
    EXPECT_THAT(bag.warnings(), testing::IsEmpty());
  }
  // As each bag's metadata has them.
  EXPECT_EQ(counts.size(), 4);
  EXPECT_EQ(counts["ros2_db3_pioneer"]["/tf"], 2720);
  EXPECT_EQ(counts["ros2_db3_turtlebot4"]["/cmd_vel"], 192);
  EXPECT_EQ(counts["ros2_mcap_jazzy_sim"]["/odom"], 451);
}

// Without comments, constants, defaults or the names of packages.
FieldsByType FieldsIn(const std::string& definition) {
  FieldsByType fields;
  std::string type;
  for (const std::string& line : std::vector<std::string>(absl::StrSplit(definition, '\n'))) {
    const std::string code = line.substr(0, line.find('#'));
    const std::vector<std::string> words = absl::StrSplit(code, ' ', absl::SkipEmpty());
    if (words.size() < 2 || code.find('=') != std::string::npos) continue;
    if (words[0] == "MSG:") {
      fields[type = words[1]].clear();  // Some writers repeat one.
    } else {
      fields[type].push_back(words[0].substr(words[0].rfind('/') + 1) + " " + words[1]);
    }
  }
  return fields;
}

void AddSchemas(std::string_view records, std::multimap<std::string, std::string>& definitions) {
  const auto text = [](ByteCursor& body) { return std::string(body.Take(body.LittleEndian(4))); };
  for (ByteCursor cursor(records); !cursor.rest().empty();) {
    const uint64_t code = cursor.LittleEndian(1);
    ByteCursor body(cursor.Take(cursor.LittleEndian(8)));
    if (code != 3) continue;
    body.Take(2);
    const std::string type = text(body);
    if (text(body) == "ros2msg") definitions.emplace(type, text(body));
  }
}

TEST_F(RealBags, HoldTheSameDefinitionsAsCoveyWrites) {
  std::multimap<std::string, std::string> definitions;
  for (const char* const name : {"ros2_mcap_jazzy_sim/test_run_stress_v2_0.mcap", "ros2_mcap_zstd_sim/path.mcap"}) {
    AddSchemas(Must(ReadFile(Data("bags") / name, 1 << 24)).substr(8), definitions);
  }
  std::set<std::string_view> compared;
  ForEachRecordedType([&]<typename Message>(const Message&) {
    for (const auto& [type, definition] : definitions) {
      if (type != Message::kType) continue;
      EXPECT_EQ(FieldsIn(DefinitionWriter::Write<Message>()), FieldsIn(definition)) << type;
      compared.insert(Message::kType);
    }
  });
  EXPECT_THAT(compared, testing::IsSupersetOf({RosLaserScan::kType, RosOdometry::kType, RosTfMessage::kType}));
}

}  // namespace
}  // namespace covey
