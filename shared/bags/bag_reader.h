// One robot's scans in a ROS 2 bag, as sensor frames.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "shared/bags/bag.h"
#include "shared/formats/log_clock.h"
#include "shared/ros/scan_pairer.h"

namespace covey {

class BagReader {
 public:
  // One for each robot in the bag. Refuses a bag with no scans, or none that can be told to be the one.
  static absl::StatusOr<std::vector<BagReader>> Open(const std::filesystem::path& path, const TopicWishes& wishes);

  // The next scan that has odometry, or nothing at the end. `stamp_s` is its header's; `time_s` starts at zero and
  // always increases. A message that cannot be right is skipped, but it is an error if no scan is left.
  absl::StatusOr<std::optional<SensorFrame>> Next();

  const std::string& ros_namespace() const { return namespace_; }
  // The choices made among topics.
  const std::vector<std::string>& notes() const { return notes_; }
  // What was damaged, skipped or assumed so far.
  std::vector<std::string> warnings() const;
  double fraction_read() const { return scans_.bag.fraction_read(); }

 private:
  // The messages of some topics, with one in hand. Scans and odometry have one each, so their order does not matter.
  struct Stream {
    Bag bag;
    std::vector<std::string> topics;
    std::string_view type;
    std::optional<BagMessage> next;
    bool begun = false;

    absl::Status Advance();
  };
  struct Survey;

  static absl::StatusOr<BagReader> ForRobot(const Survey& survey, const std::string& ros_namespace,
                                            const TopicWishes& wishes);
  BagReader(Stream scans, Stream odometry, ScanPairer pairer);

  // Reads ahead in a pass of its own, so that even the first scan is corrected for its lidar's habits.
  void LearnHabits();
  absl::Status FeedScans();
  absl::Status FeedOdometry();
  void Skip(const std::string& topic, const absl::Status& cause);

  std::string place_;
  std::string namespace_;
  Stream scans_;
  Stream odometry_;
  ScanPairer pairer_;
  LogClock clock_;
  int64_t frames_ = 0;
  double skew_s_ = 0;  // The last that was not zero.
  std::vector<std::string> notes_;
  std::vector<std::string> damage_;
  std::map<std::string, int64_t> skipped_;  // By topic and cause.
};

}  // namespace covey
