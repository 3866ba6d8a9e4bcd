#include "shared/ros/topics.h"

#include <gmock/gmock.h>

#include "shared/ros/messages.h"
#include "tests/support/results.h"

namespace covey {
namespace {

using testing::ElementsAre;

std::vector<RosTopic> Topics(const std::vector<std::string>& scans, const std::vector<std::string>& odometry) {
  std::vector<RosTopic> topics = {{"/tf", std::string(RosTfMessage::kType)}};
  for (const std::string& name : scans) topics.push_back({name, std::string(RosLaserScan::kType)});
  for (const std::string& name : odometry) topics.push_back({name, std::string(RosOdometry::kType)});
  return topics;
}

TEST(TopicChoice, TakesTheOnlyOneOfItsTypeWithNoRemark) {
  TopicChooser chooser(Topics({"/sick/front"}, {}), "");
  EXPECT_EQ(Must(chooser.Choose(ScanRole())), "/sick/front");
  EXPECT_THAT(chooser.notes(), testing::IsEmpty());
  EXPECT_TRUE(absl::IsNotFound(chooser.Choose(OdometryRole()).status()));
}

TEST(TopicChoice, TakesTheUsualNameAndSaysSo) {
  TopicChooser chooser(Topics({"/filtered_scan", "/rear/scan", "/scan"}, {"/ekf", "/wheels/odom"}), "");
  EXPECT_EQ(Must(chooser.Choose(ScanRole())), "/scan");
  EXPECT_EQ(Must(chooser.Choose(OdometryRole())), "/wheels/odom");
  EXPECT_EQ(chooser.notes().at(0), "using /scan of /filtered_scan, /rear/scan, /scan; --scan-topic names another");
}

TEST(TopicChoice, ListsThemWhenItCannotTellOrTheWishIsWrong) {
  TopicChooser chooser(Topics({"/front/scan", "/rear/scan"}, {"/odom"}), "");
  EXPECT_EQ(ErrorOf(chooser.Choose(ScanRole())),
            "several topics are of sensor_msgs/msg/LaserScan: /front/scan, /rear/scan; name one with --scan-topic");
  EXPECT_EQ(ErrorOf(chooser.Choose(ScanRole(), "odom")),
            "--scan-topic is /odom, but the topics of sensor_msgs/msg/LaserScan are /front/scan, /rear/scan");
  const std::vector<std::string> wishes = {"rear/scan", "/front/scan", "/rear/scan"};
  EXPECT_THAT(Must(chooser.ChooseAll(ScanRole(), wishes)), ElementsAre("/rear/scan", "/front/scan"));
}

TEST(TopicChoice, KeepsToItsOwnRobot) {
  auto topics = Topics({"/scan", "/r1/lidar/scan", "/r10/scan"}, {"/odom", "/r1/base/odom", "/r10/odom"});
  topics.push_back({"/r1/tf", std::string(RosTfMessage::kType)});
  EXPECT_THAT(RobotNamespaces(topics), ElementsAre("", "/r1", "/r10"));
  TopicChooser first(topics, "/r1");
  TopicChooser root(topics, "");
  EXPECT_EQ(Must(first.Choose(ScanRole())), "/r1/lidar/scan");
  EXPECT_EQ(Must(root.Choose(OdometryRole())), "/odom");
  EXPECT_EQ(first.notes().size() + root.notes().size(), 0);
  EXPECT_EQ(first.Transforms("tf"), "/r1/tf");
  EXPECT_EQ(TopicChooser(topics, "/r10").Transforms("tf"), "/tf");
}

TEST(TopicList, EndsAfterAHundred) {
  EXPECT_EQ(ListTopics({}), "none");
  EXPECT_THAT(ListTopics(std::vector<RosTopic>(103, {"/a", "b"})), testing::EndsWith("/a (b), and 3 more"));
}

}  // namespace
}  // namespace covey
