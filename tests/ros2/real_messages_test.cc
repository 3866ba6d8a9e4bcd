// The stand-in is only as good as its messages, so they are held against those of a real TurtleBot 4.
#include <sqlite3.h>

#include <set>

#include "tests/ros2/stand_in/conversions.h"
#include "tests/ros2/stand_in/wire.h"
#include "tests/support/public_data.h"

namespace covey {
namespace {

class RealMessages : public PublicDataTest {
 protected:
  // Reads each message of `topic`, and expects the same bytes, but for padding, on writing it again.
  template <typename Message>
  std::vector<Message> ReadAndWriteBack(const std::string& topic) {
    const std::string uri = "file:" + Data("bags/ros2_db3_turtlebot4/macfirst_floor_take_2_0.db3").string();
    sqlite3* bag = nullptr;
    sqlite3_stmt* rows = nullptr;
    sqlite3_open_v2((uri + "?immutable=1").c_str(), &bag, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    sqlite3_prepare_v2(bag,
                       "SELECT data, replace(type, '/msg/', '::msg::dds_::') || '_' FROM messages "
                       "JOIN topics ON topics.id = topic_id WHERE name = ? ORDER BY timestamp",
                       -1, &rows, nullptr);
    sqlite3_bind_text(rows, 1, topic.c_str(), -1, SQLITE_STATIC);
    std::vector<Message> messages;
    while (!HasFailure() && sqlite3_step(rows) == SQLITE_ROW) {
      EXPECT_STREQ(reinterpret_cast<const char*>(sqlite3_column_text(rows, 1)), Message::kType);
      const auto* blob = static_cast<const char*>(sqlite3_column_blob(rows, 0));
      const std::string real(blob, sqlite3_column_bytes(rows, 0));
      messages.push_back(stand_in::FromWire<Message>(real));
      EXPECT_EQ(stand_in::ToWire(messages.back(), std::string(real.size(), '\0')).size(), real.size());
      // Fast CDR steps over padding, so writing on the real bytes keeps theirs.
      EXPECT_TRUE(stand_in::ToWire(messages.back(), real) == real) << topic << " message " << messages.size();
    }
    sqlite3_finalize(rows);
    sqlite3_close(bag);
    return messages;
  }
};

// Fields of one type could be swapped and still come back the same, so each test also checks what they mean.

TEST_F(RealMessages, Scans) {
  const auto scans = ReadAndWriteBack<stand_in::LaserScan>("/scan");
  ASSERT_GT(scans.size(), 100);
  const stand_in::LaserScan& scan = scans.front();
  const auto beams = static_cast<double>(scan.ranges.size());
  EXPECT_NEAR(scan.angle_max - scan.angle_min, 2 * kPi, 0.05);
  EXPECT_NEAR(scan.angle_increment * beams, 2 * kPi, 0.05);
  EXPECT_NEAR(scan.time_increment * beams, scan.scan_time, 0.01);
  EXPECT_LT(scan.range_min, 0.5);
  EXPECT_FLOAT_EQ(scan.range_max, 12);  // An RPLIDAR A1's.
}

TEST_F(RealMessages, Odometry) {
  const auto messages = ReadAndWriteBack<stand_in::Odometry>("/odom");
  ASSERT_GT(messages.size(), 100);
  EXPECT_EQ(messages.front().header.frame_id, "odom");
  // The poses move as the twists say: the slope of one against the other is 1.
  Eigen::Array2d products = Eigen::Array2d::Zero();
  Eigen::Array2d squares = Eigen::Array2d::Zero();
  for (size_t index = 1; index < messages.size(); ++index) {
    const stand_in::Odometry& before = messages[index - 1];
    const stand_in::Odometry& after = messages[index];
    const double seconds = after.header.stamp.sec - before.header.stamp.sec + 1e-9 * after.header.stamp.nanosec -
                           1e-9 * before.header.stamp.nanosec;
    if (seconds > 0.2) continue;
    const Pose2 step = stand_in::OnFloor(before.pose).Inverse() * stand_in::OnFloor(after.pose);
    const Eigen::Array2d told(after.twist.linear.x * seconds, after.twist.angular.z * seconds);
    products += told * Eigen::Array2d(step.x(), step.yaw());
    squares += told * told;
  }
  EXPECT_NEAR(products[0] / squares[0], 1, 0.2);
  EXPECT_NEAR(products[1] / squares[1], 1, 0.2);
}

TEST_F(RealMessages, Transforms) {
  std::set<std::string> links;
  for (const char* topic : {"/tf", "/tf_static"}) {
    for (const stand_in::TFMessage& message : ReadAndWriteBack<stand_in::TFMessage>(topic)) {
      for (const stand_in::TransformStamped& link : message.transforms) {
        links.insert(link.header.frame_id + " > " + link.child_frame_id);
        const auto [x, y, z, w] = link.transform.orientation;
        ASSERT_NEAR(x * x + y * y + z * z + w * w, 1, 1e-3);
      }
    }
  }
  EXPECT_TRUE(links.contains("odom > base_link"));
}

}  // namespace
}  // namespace covey
