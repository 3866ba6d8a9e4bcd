#include "shared/bags/bag_reader.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <set>
#include <utility>

#include "shared/ros/cdr.h"
#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kLatestOdometryS = 30;  // After its scan, in the bag.
constexpr int64_t kMostScansReadAhead = 10'000;
constexpr size_t kMostCausesTold = 10;
constexpr size_t kMostFramesSurveyed = 16 * kMaxRosFrames;  // Of all the robots.

// Some drivers leave the stamp at zero. A simulation's may truly be, but then so is its odometry's.
void StampIfUnset(RosHeader& header, double logged_s, const OdometryTrack& odometry) {
  if (SecondsOf(header.stamp) != 0 || odometry.empty() || odometry.At(0)) return;
  header.stamp = ToRosTime(odometry.newest().stamp_s + logged_s - odometry.newest().arrived_s);
}

}  // namespace

// What one pass over the whole bag shows.
struct BagReader::Survey {
  std::string place;
  Bag bag;
  std::vector<RosTopic> topics;                    // Those with messages.
  std::map<std::string, RosTfMessage> transforms;  // By topic, the first of each frame.

  absl::Status Run() {
    std::set<RosTopic> seen;
    std::set<std::pair<std::string, std::string>> frames;
    const TopicFilter wanted = [&](const RosTopic& topic) {
      if (seen.size() <= kMaxRosTopics) seen.insert(topic);
      return topic.type == RosTfMessage::kType;
    };
    while (true) {
      COVEY_ASSIGN_OR_RETURN(const std::optional<BagMessage> message, bag.Next(wanted));
      if (!message) break;
      const std::string& topic = message->topic.name;
      RosTfMessage read = FromCdr<RosTfMessage>(message->bytes).value_or(RosTfMessage{});
      for (RosTransformStamped& one : read.transforms) {
        if (!IsometryOf(one.transform.translation, one.transform.rotation)) continue;
        if (frames.size() >= kMostFramesSurveyed || !frames.emplace(topic, one.child_frame_id).second) continue;
        transforms[topic].transforms.push_back(std::move(one));
      }
    }
    if (seen.size() > kMaxRosTopics) {
      return absl::OutOfRangeError(absl::StrCat(place, ": is over the limit of ", kMaxRosTopics, " topics"));
    }
    topics.assign(seen.begin(), seen.end());
    return absl::OkStatus();
  }

  absl::Status Refuse(const std::string& cause) const {
    const std::string damage = bag.warnings().empty() ? "" : " (" + bag.warnings().front() + ")";
    return absl::InvalidArgumentError(
        absl::StrCat(place, ": ", cause, "; its topics are ", ListTopics(topics), damage));
  }
};

absl::StatusOr<std::vector<BagReader>> BagReader::Open(const std::filesystem::path& path, const TopicWishes& wishes) {
  COVEY_ASSIGN_OR_RETURN(Bag bag, Bag::Open(path));
  Survey survey{.place = path.string(), .bag = std::move(bag)};
  COVEY_RETURN_IF_ERROR(survey.Run());
  std::vector<std::string> robots = RobotNamespaces(survey.topics);
  if (robots.empty()) return survey.Refuse("has no scans, which are of " + std::string(RosLaserScan::kType));
  if (wishes.ros_namespace) {
    robots = {*wishes.ros_namespace};
  } else if (!wishes.scans.empty() && wishes.scans.front().starts_with('/')) {
    // The longest that holds it comes last.
    std::erase_if(robots, [&](const std::string& robot) { return !wishes.scans.front().starts_with(robot + "/"); });
    robots = {robots.empty() ? "" : robots.back()};
  }
  std::vector<BagReader> readers;
  for (const std::string& robot : robots) {
    // Scans outside all of the robots' namespaces may be a merger's, or a fixed lidar's.
    if (robot.empty() && robots.size() > 1 && std::ranges::count(survey.topics, "/odom", &RosTopic::name) == 0)
      continue;
    absl::StatusOr<BagReader> reader = ForRobot(survey, robot, wishes);
    if (absl::IsNotFound(reader.status())) return survey.Refuse(std::string(reader.status().message()));
    COVEY_RETURN_IF_ERROR(At(survey.place, reader.status()));
    readers.push_back(*std::move(reader));
  }
  readers.front().damage_ = survey.bag.warnings();
  return readers;
}

absl::StatusOr<BagReader> BagReader::ForRobot(const Survey& survey, const std::string& ros_namespace,
                                              const TopicWishes& wishes) {
  TopicChooser chooser(survey.topics, ros_namespace);
  COVEY_ASSIGN_OR_RETURN(const std::vector<std::string> scans, chooser.ChooseAll(ScanRole(), wishes.scans));
  absl::StatusOr<std::string> odometry = chooser.Choose(OdometryRole(), wishes.odometry);
  const bool in_transforms =
      absl::IsNotFound(odometry.status()) && survey.transforms.contains(chooser.Transforms("tf"));
  if (in_transforms) odometry = chooser.Transforms("tf");
  COVEY_RETURN_IF_ERROR(odometry.status());
  TransformTree tree;
  for (const char* const name : {"tf", "tf_static"}) {
    const auto found = survey.transforms.find(chooser.Transforms(name));
    if (found != survey.transforms.end()) tree.Add(found->second);
  }
  BagReader reader({survey.bag.Rewound(), scans, RosLaserScan::kType},
                   {survey.bag.Rewound(), {*odometry}, in_transforms ? RosTfMessage::kType : RosOdometry::kType},
                   ScanPairer({.odometry_in_transforms = in_transforms, .assume_mounts = true}, std::move(tree)));
  reader.place_ = survey.place;
  reader.namespace_ = ros_namespace;
  reader.notes_ = chooser.notes();
  if (in_transforms) reader.notes_.push_back("there is no topic of odometry; using the transforms in " + *odometry);
  reader.LearnHabits();
  return reader;
}

void BagReader::LearnHabits() {
  BagReader ahead({scans_.bag.Rewound(), scans_.topics, scans_.type},
                  {odometry_.bag.Rewound(), odometry_.topics, odometry_.type}, pairer_);
  const auto is_done = [](const auto& entry) { return entry.second.timer.is_done(); };
  while (ahead.frames_ < kMostScansReadAhead && ahead.Next().value_or(std::nullopt) &&
         !std::ranges::all_of(ahead.pairer_.habits(), is_done)) {
  }
  pairer_.set_habits(ahead.pairer_.habits());
  for (const auto& [lidar, habits] : pairer_.habits()) {
    const SweepTiming& timing = habits.timer.timing();
    if (timing == SweepTiming{}) continue;
    notes_.push_back(absl::StrFormat("the sweeps of %s fit odometry best %.2f s %s their stamps%s, and are taken so",
                                     lidar, std::abs(timing.shift_s), timing.shift_s < 0 ? "before" : "after",
                                     timing.reversed ? " and with the last beam first" : ""));
  }
}

BagReader::BagReader(Stream scans, Stream odometry, ScanPairer pairer)
    : scans_(std::move(scans)), odometry_(std::move(odometry)), pairer_(std::move(pairer)) {}

absl::Status BagReader::Stream::Advance() {
  begun = true;
  const auto wanted = [&](const RosTopic& topic) {
    return topic.type == type && std::ranges::count(topics, topic.name);
  };
  COVEY_ASSIGN_OR_RETURN(next, bag.Next(wanted));
  return absl::OkStatus();
}

absl::StatusOr<std::optional<SensorFrame>> BagReader::Next() {
  for (Stream* const stream : {&scans_, &odometry_}) {
    if (!stream->begun) COVEY_RETURN_IF_ERROR(stream->Advance());
  }
  while (scans_.next || pairer_.oldest_arrived_s()) {
    if (!pairer_.oldest_arrived_s()) COVEY_RETURN_IF_ERROR(FeedScans());
    const std::optional<double> logged_s = pairer_.oldest_arrived_s();
    if (!logged_s) continue;
    while (pairer_.AwaitsOdometry() && odometry_.next && odometry_.next->logged_s <= *logged_s + kLatestOdometryS) {
      COVEY_RETURN_IF_ERROR(FeedOdometry());
    }
    if (pairer_.skew_s() != 0) skew_s_ = pairer_.skew_s();
    absl::StatusOr<SensorFrame> frame = pairer_.Pop();
    if (frame.ok()) {
      ++frames_;
      frame->time_s = clock_.Read(frame->stamp_s);
      return *std::move(frame);
    }
    Skip(absl::StrJoin(scans_.topics, ", "), frame.status());
  }
  if (frames_ > 0) return std::nullopt;
  const std::vector<std::string> causes = warnings();
  return absl::InvalidArgumentError(place_ + ": no scan can be used: " + absl::StrJoin(causes, "; "));
}

// The next scan, and any of other lidars at the same moment, with the odometry that had been recorded by then.
absl::Status BagReader::FeedScans() {
  const double logged_s = scans_.next->logged_s;
  // With odometry in the transforms, only a scan says which of them it is.
  const bool knows_body = !pairer_.body_frame().empty() || odometry_.type == RosOdometry::kType;
  for (bool is_level = false; knows_body && !is_level && odometry_.next && odometry_.next->logged_s <= logged_s;) {
    is_level = odometry_.next->logged_s == logged_s;
    COVEY_RETURN_IF_ERROR(FeedOdometry());
  }
  std::optional<double> stamp_s;
  std::set<std::string> lidars;
  while (scans_.next && lidars.size() < kMaxScans) {
    absl::StatusOr<RosLaserScan> scan = FromCdr<RosLaserScan>(scans_.next->bytes);
    if (scan.ok()) {
      StampIfUnset(scan->header, scans_.next->logged_s, pairer_.odometry());
      if (stamp_s.value_or(SecondsOf(scan->header.stamp)) != SecondsOf(scan->header.stamp)) break;
      if (!lidars.insert(scan->header.frame_id).second) break;
      stamp_s = SecondsOf(scan->header.stamp);
      pairer_.Add(*std::move(scan), scans_.next->logged_s);
    } else {
      Skip(scans_.next->topic.name, scan.status());
    }
    COVEY_RETURN_IF_ERROR(scans_.Advance());
  }
  return absl::OkStatus();
}

absl::Status BagReader::FeedOdometry() {
  const BagMessage& message = *odometry_.next;
  absl::Status status;
  if (odometry_.type == RosOdometry::kType) {
    const absl::StatusOr<RosOdometry> odometry = FromCdr<RosOdometry>(message.bytes);
    status = odometry.ok() ? pairer_.Add(*odometry, message.logged_s) : odometry.status();
  } else {
    const absl::StatusOr<RosTfMessage> transforms = FromCdr<RosTfMessage>(message.bytes);
    if (transforms.ok()) pairer_.Add(*transforms, message.logged_s);
    status = transforms.status();
  }
  if (!status.ok()) Skip(message.topic.name, status);
  return odometry_.Advance();
}

void BagReader::Skip(const std::string& topic, const absl::Status& cause) {
  const std::string key = absl::StrCat(topic, ": ", cause.message());
  ++skipped_[skipped_.size() < kMostCausesTold || skipped_.contains(key) ? key : topic + ": for other causes"];
}

std::vector<std::string> BagReader::warnings() const {
  std::vector<std::string> warnings = damage_;
  for (const auto& [cause, count] : skipped_)
    warnings.push_back(absl::StrCat(place_, ": skipped ", count, " of ", cause));
  for (const std::string& lidar : pairer_.assumed_mounts()) {
    warnings.push_back(absl::StrCat(place_, ": no transform leads from ", pairer_.body_frame(), " to ", lidar,
                                    ", so the missing step is taken to be no offset and no turn"));
  }
  if (skew_s_ != 0) {
    warnings.push_back(
        absl::StrFormat("%s: the clocks of scans and odometry differ by %.1f s; they were paired by when "
                        "they were recorded",
                        place_, std::abs(skew_s_)));
  }
  return warnings;
}

}  // namespace covey
