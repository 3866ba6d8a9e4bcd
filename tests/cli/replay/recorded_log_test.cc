#include "cli/replay/recorded_log.h"

#include <gmock/gmock.h>

#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

TEST(RecordedLog, RefusesAChoiceOfTopicsWhenNoLogIsABag) {
  const ScratchFolder folder;
  const std::filesystem::path log = folder.Write("lab.clf", "FLASER 2 1.25 2 0 0 0 0 0 0 1000.5 host 0\n");
  EXPECT_EQ(Must(OpenLogs({&log, 1}, {})).at(0).robot, "robot1");
  for (const TopicWishes& wishes : {TopicWishes{.ros_namespace = ""}, {.scans = {"scan"}}, {.odometry = "odom"}}) {
    EXPECT_THAT(ErrorOf(OpenLogs({&log, 1}, wishes)), testing::HasSubstr("lab.clf: is no ROS 2 bag"));
  }
}

}  // namespace
}  // namespace covey
