#include "tests/fuzz/ros_targets.h"

#include <array>
#include <bit>
#include <cmath>

#include "shared/bags/bag_reader.h"
#include "shared/ros/readings.h"
#include "shared/rpc/limits.h"
#include "shared/rpc/robot_messages.h"
#include "shared/status/status.h"
#include "tests/fuzz/harness.h"
#include "tests/shared/bags/made/bag_bytes.h"
#include "tests/shared/bags/made/room_drive.h"
#include "tests/support/results.h"

namespace covey {
namespace {

// In an input, each message follows a byte for its kind, one for when it arrived, and two for its length.
enum class RosKind : uint8_t { kScan, kOdometry, kTransforms, kCloud, kImu, kFix, kBattery, kGoal, kStart, kCount };

template <typename Message>
std::string Entry(RosKind kind, int arrived_tenths, const Message& message) {
  const std::string bytes = ToCdr(message);
  return std::string{static_cast<char>(kind), static_cast<char>(arrived_tenths), static_cast<char>(bytes.size() >> 8),
                     static_cast<char>(bytes.size())} +
         bytes;
}

template <typename Message>
absl::StatusOr<Message> ReadTwice(std::string_view bytes) {
  COVEY_ASSIGN_OR_RETURN(Message message, FromCdr<Message>(bytes));
  const std::string written = ToCdr(message);
  Promise(ToCdr(Must(FromCdr<Message>(written))) == written, "a message reads back whole");
  return message;
}

// The check is the one that a frame from any other driver must pass.
void PromiseUsable(const SensorFrame& frame) {
  v1::SensorFrame proto;
  ToProto(frame, proto);
  const absl::Status status = FromProto(proto, {}, {}).status();
  Promise(status.ok(), "a frame is fit for an agent, but: " + ErrorOf(status));
}

class FuzzedRosRobot {
 public:
  explicit FuzzedRosRobot(const PairingOptions& options) : pairer_(options) {}

  absl::Status Hear(RosKind kind, double arrived_s, std::string_view bytes) {
    switch (kind) {
      case RosKind::kScan:
        return With<RosLaserScan>(bytes, [&](const auto& scan) { pairer_.Add(scan, arrived_s); });
      case RosKind::kOdometry:
        return With<RosOdometry>(bytes, [&](const auto& pose) { pairer_.Add(pose, arrived_s).IgnoreError(); });
      case RosKind::kTransforms:
        return With<RosTfMessage>(bytes, [&](const auto& transforms) { pairer_.Add(transforms, arrived_s); });
      case RosKind::kCloud:
        return With<RosPointCloud2>(bytes, [&](const auto& cloud) { See(cloud); });
      case RosKind::kImu:
        return With<RosImu>(bytes, [&](const auto& imu) { PromiseUsable({.imu = ImuReadingOf(imu, Mount(imu))}); });
      case RosKind::kFix:
        return With<RosNavSatFix>(bytes, [](const auto& fix) { PromiseUsable({.gnss = GnssFixOf(fix)}); });
      case RosKind::kBattery:
        return With<RosBatteryState>(bytes,
                                     [&](const auto& state) { PromiseUsable({.battery = charge_.Read(state)}); });
      case RosKind::kGoal:
        return With<RosPoseStamped>(bytes, [](const auto& goal) { PromiseFinite(goal.pose); });
      default:
        return With<RosPoseWithCovarianceStamped>(bytes, [](const auto& start) { PromiseFinite(start.pose.pose); });
    }
  }

  absl::Status PopFrames(bool waits) {
    absl::Status status;
    while (pairer_.oldest_arrived_s() && !(waits && pairer_.AwaitsOdometry())) {
      const absl::StatusOr<SensorFrame> frame = pairer_.Pop();
      if (frame.ok()) PromiseUsable(*frame);
      status.Update(frame.status());
    }
    return status;
  }

 private:
  template <typename Message>
  static absl::Status With(std::string_view bytes, const auto& use) {
    const absl::StatusOr<Message> message = ReadTwice<Message>(bytes);
    if (message.ok()) use(*message);
    return message.status();
  }

  static void PromiseFinite(const RosPose& pose) {
    Promise(PlanarPoseOf(pose).value_or(Pose2()).IsFinite(), "a pose is finite");
  }

  Eigen::Isometry3d Mount(const auto& message) {
    return pairer_.MountOf(message.header.frame_id).value_or(Eigen::Isometry3d::Identity());
  }

  void See(const RosPointCloud2& message) {
    const absl::StatusOr<DepthCloud> cloud = CloudOf(message, Mount(message));
    if (!cloud.ok()) return;
    Promise(cloud->columns == 0 || cloud->points.size() % cloud->columns == 0, "a picture has whole rows");
    Promise(cloud->mount.BodyFromOptical().allFinite(), "a camera looks somewhere");
  }

  ScanPairer pairer_;
  ChargeReader charge_;
};

}  // namespace

absl::Status FuzzCdr(std::string_view input) {
  ByteCursor cursor(input);
  const uint64_t options = cursor.BigEndian(1);
  FuzzedRosRobot robot({.odometry_in_transforms = (options & 1) != 0, .assume_mounts = (options & 2) != 0});
  absl::Status status;
  while (!cursor.rest().empty()) {
    const auto kind = static_cast<RosKind>(cursor.BigEndian(1) % static_cast<int>(RosKind::kCount));
    const double arrived_s = 0.1 * static_cast<double>(cursor.BigEndian(1));
    status.Update(robot.Hear(kind, arrived_s, cursor.Take(cursor.BigEndian(2))));
    status.Update(robot.PopFrames(/*waits=*/true));
  }
  status.Update(robot.PopFrames(/*waits=*/false));
  return status;
}

std::vector<std::string> CdrSeeds() {
  const std::string mount = Entry(RosKind::kTransforms, 0, TransformMessage("base_link", "laser", Lift({0.2, 0, 1})));
  const auto odometry = [](int at) {
    return Entry(RosKind::kOdometry, at, OdometryMessage(at * 0.1, {at * 0.1, 0, 0}));
  };
  const auto transform = [](int at) {
    return Entry(RosKind::kTransforms, at, TransformMessage("odom", "base_link", Lift({at * 0.1, 0, 0}), at * 0.1));
  };
  const auto scan = [](int at, double stamp_s) { return Entry(RosKind::kScan, at, ScanMessage(stamp_s)); };
  const RosHeader header{{1, 0}, "laser"};
  const RosPointCloud2 cloud{header, 2,  2,  {{"x", 0}, {"y", 4}, {"z", 8, RosPointField::kFloat64}},
                             false,  16, 32, std::vector<uint8_t>(64, 0x3F)};
  return {'\0' + mount + odometry(10) + scan(11, 1.1) + odometry(12) + scan(13, 1.3),
          '\2' + odometry(10) + scan(11, 500) + odometry(12) + scan(13, 500.2),
          '\3' + mount + transform(9) + scan(10, 1) + transform(10) + scan(11, 1.1) + transform(12),
          '\0' + mount + odometry(10) + Entry(RosKind::kCloud, 10, cloud) + Entry(RosKind::kImu, 10, RosImu{header}),
          '\0' + Entry(RosKind::kFix, 0, RosNavSatFix{header, {}, 51, 7, 0, {4}, 1}) +
              Entry(RosKind::kBattery, 0, RosBatteryState{.charge = 1, .capacity = 2, .percentage = 0.5}) +
              Entry(RosKind::kGoal, 0, RosPoseStamped{}) + Entry(RosKind::kStart, 0, RosPoseWithCovarianceStamped{})};
}

absl::Status FuzzBag(std::string_view input) {
  COVEY_ASSIGN_OR_RETURN(std::vector<BagReader> robots, BagReader::Open(AsFile(input), {}));
  for (BagReader& robot : robots) {
    for (double time_s = -1;;) {
      COVEY_ASSIGN_OR_RETURN(const std::optional<SensorFrame> frame, robot.Next());
      Promise(robot.fraction_read() >= 0 && robot.fraction_read() <= 1, "progress is a fraction");
      if (!frame) break;
      PromiseUsable(*frame);
      Promise(frame->time_s > std::exchange(time_s, frame->time_s), "time goes forward");
    }
  }
  return absl::OkStatus();
}

std::vector<std::string> BagSeeds() {
  const BagMessages drive = RoomDrive(2, 4);
  BagMessages packed = drive;
  for (BagMessage& message : packed) message.bytes = AsZstd(message.bytes);
  const BagMessages no_odometry = {drive[0], Logged("/tf", 1, TransformMessage("odom", "base_link", Lift({}), 1)),
                                   Logged("/scan", 1, ScanMessage(1))};
  const std::string database = AsSqlite(RoomDrive(3, 4), 512);
  return {AsMcap(drive, {.checksums = false}),
          AsMcap(drive, {"zstd", 3, false}),
          AsMcap(drive, {"lz4", 3}),
          AsMcap(no_odometry, {.chunk_messages = 0}),
          AsMcap(Merged(RoomDrive(1, 4, "/a"), RoomDrive(1, 4, "/b")), {.chunk_messages = 0}),
          database,
          database.substr(0, database.size() - 600),
          AsSqlite(packed, 512),
          AsZstd(database)};
}

std::string MutateInPlace(std::string_view input, std::mt19937& random) {
  constexpr auto kNumbers =
      std::to_array<double>({0, 1e-30, 1e-9, 0.5, 1, -1, 99, 360, 1000, 1e8, 1e30, INFINITY, NAN});
  constexpr auto kCounts =
      std::to_array<uint64_t>({0, 1, 2, 1025, 0xFFFF, INT32_MAX, UINT32_MAX, INT64_MAX, UINT64_MAX});
  const double number = kNumbers[random() % kNumbers.size()];
  const uint64_t count = kCounts[random() % kCounts.size()];
  const std::array<uint64_t, 4> forms = {std::bit_cast<uint32_t>(static_cast<float>(number)),
                                         std::bit_cast<uint64_t>(number), count, count};
  const size_t form = random() % forms.size();
  const size_t bytes = form % 2 == 0 ? 4 : 8;
  return std::string(input).replace(random() % (input.size() + 1), bytes, reinterpret_cast<const char*>(&forms[form]),
                                    bytes);
}

}  // namespace covey
