#include "shared/formats/carmen.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <span>

#include "shared/formats/limits.h"
#include "shared/formats/words.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using Words = std::span<const std::string_view>;

constexpr double kNoReturnM = 50;  // Logs write anything from here up, such as 81.83, for a beam that met nothing.
constexpr double kFarthestM = 1e7;
constexpr double kFarthestMountM = 10;

// The beginnings of the names of CARMEN's other messages.
bool IsOtherMessage(std::string_view name) {
  static constexpr std::array<std::string_view, 19> kPrefixes = {
      "ODOM",   "PARAM", "SYNC",     "TRUEPOS",  "FLASER", "RLASER",     "LASER",  "RAWLASER", "ROBOT", "NMEA",
      "BUMPER", "SONAR", "SCANMARK", "POSITION", "IMU",    "VECTORMOVE", "FOLLOW", "BASE",     "NEFF"};
  return std::ranges::any_of(kPrefixes, [&](std::string_view prefix) { return name.starts_with(prefix); });
}

// Takes a line's words one at a time, and keeps the first error.
class Fields {
 public:
  explicit Fields(Words words) : words_(words), message_(words.front()) {}

  const absl::Status& status() const { return status_; }

  double Number(std::string_view name, double min, double max) {
    return Keep(name, ParseNumber(Take(), min, max)).value_or(0);
  }
  size_t Count(std::string_view name) { return Keep(name, ParseWholeNumber(Take(), 0, kMaxLogBeams)).value_or(0); }
  Pose2 Pose() {
    const double x = Number("x", -kFarthestM, kFarthestM);
    const double y = Number("y", -kFarthestM, kFarthestM);
    return {x, y, Number("theta", -1e6, 1e6)};
  }
  void Skip(size_t count) { next_ += count; }

  std::vector<float> Ranges(double no_return_m) {
    std::vector<float> ranges(Count("the number of ranges"));
    for (float& range : ranges) {
      const std::string_view word = Take();
      const std::optional<double> metres = ToNumber(word);
      if (!metres) {
        Keep("a range", ParseNumber(word)).IgnoreError();
        break;
      }
      range = *metres >= no_return_m ? std::numeric_limits<float>::infinity() : static_cast<float>(*metres);
    }
    return ranges;
  }

  // The line must have from `least` to `most` more words. The last three are the stamp, a host and the logger's time.
  double Stamp(size_t least, size_t most) {
    if (status_.ok() && (words_.size() < next_ + least || words_.size() > next_ + most)) {
      status_ = absl::InvalidArgumentError(absl::StrFormat("%s has %d fields where its count of ranges calls for %d",
                                                           std::string(message_), words_.size(), next_ + most));
    }
    return status_.ok() ? Keep("ipc_timestamp", ParseNumber(words_[words_.size() - 3], -1e12, 1e12)).value_or(0) : 0;
  }

 private:
  std::string_view Take() {
    if (next_ < words_.size()) return words_[next_++];
    status_.Update(About(message_, absl::InvalidArgumentError("ends too soon")));
    return {};
  }
  template <typename T>
  absl::StatusOr<T> Keep(std::string_view name, absl::StatusOr<T> value) {
    status_.Update(About(name, value.status()));
    return value;
  }

  Words words_;
  std::string_view message_;
  size_t next_ = 1;
  absl::Status status_;
};

// Both messages give the laser's pose and then the robot's.
void ReadPoses(Fields& fields, SensorFrame& frame) {
  const Pose2 odom_from_sensor = fields.Pose();
  frame.odom_from_body = fields.Pose();
  frame.scans.front().body_from_sensor = frame.odom_from_body.Inverse() * odom_from_sensor;
}

void ReadFlaser(Fields& fields, SensorFrame& frame) {
  Scan& scan = frame.scans.emplace_back();
  scan.range_max_m = kNoReturnM;
  scan.ranges_m = fields.Ranges(kNoReturnM);
  // An odd number of beams spans the half turn exactly; an even number stops one step short.
  scan.angle_min = -kPi / 2;
  scan.angle_increment = kPi / static_cast<double>(std::max<size_t>(1, scan.ranges_m.size() / 2 * 2));
  frame.stamp_s = fields.Stamp(9, 9);
  ReadPoses(fields, frame);
}

void ReadRobotLaser(Fields& fields, SensorFrame& frame) {
  Scan& scan = frame.scans.emplace_back();
  fields.Skip(1);  // The laser's type.
  scan.angle_min = fields.Number("start_angle", -7, 7);
  fields.Skip(1);  // The field of view.
  scan.angle_increment = fields.Number("angular_resolution", -7, 7);
  const double max_range_m = fields.Number("maximum_range", 0, kFarthestM);
  scan.range_max_m = max_range_m > 0 ? std::min(max_range_m, kNoReturnM) : kNoReturnM;
  fields.Skip(2);  // Accuracy and remission mode.
  scan.ranges_m = fields.Ranges(scan.range_max_m);
  fields.Skip(fields.Count("the number of remissions"));
  frame.stamp_s = fields.Stamp(13, 14);  // Older logs have no turn axis.
  ReadPoses(fields, frame);
  frame.velocity.vx = fields.Number("tv", -1e3, 1e3);
  frame.velocity.wz = fields.Number("rv", -1e3, 1e3);
}

}  // namespace

absl::StatusOr<CarmenReader> CarmenReader::Open(const std::filesystem::path& path) {
  COVEY_ASSIGN_OR_RETURN(TextReader text, TextReader::Open(path));
  return CarmenReader(std::move(text), path);
}

absl::StatusOr<std::optional<SensorFrame>> CarmenReader::Next() {
  while (true) {
    COVEY_ASSIGN_OR_RETURN(const bool more, NextLine());
    if (!more) break;
    absl::StatusOr<std::optional<SensorFrame>> frame = ParseLine();
    if (!frame.ok()) {
      const std::string place = text_.Place();
      if (scans_ == 0 || NextLine().value_or(true)) return At(place, frame.status());
      warnings_.push_back(place + ": skipped the last line, which is cut off");
    } else if (*frame) {
      (*frame)->time_s = clock_.Read((*frame)->stamp_s);
      ++scans_;
      return frame;
    }
  }
  if (scans_ > 0) return std::nullopt;
  return absl::InvalidArgumentError(
      first_unknown_line_.empty() ? path_.string() + ": holds no scan; a CARMEN log has FLASER or ROBOTLASER1 lines"
                                  : first_unknown_line_ + " is no CARMEN message, and the file holds no scan");
}

absl::StatusOr<bool> CarmenReader::NextLine() {
  while (!ended_) {
    const absl::StatusOr<bool> more = text_.Next();
    if (absl::IsDataLoss(more.status()) && scans_ > 0) {
      warnings_.push_back(std::string(more.status().message()) + "; used the scans before");
    } else if (!more.ok()) {
      return absl::InvalidArgumentError(more.status().message());
    }
    ended_ = !more.value_or(false);
    if (const std::string_view line = Trim(text_.line()); !line.empty() && line.front() != '#') return true;
  }
  if (scans_ > 0 && !first_unknown_line_.empty()) {
    warnings_.push_back(std::exchange(first_unknown_line_, "") + " is no CARMEN message; skipped every such line");
  }
  return false;
}

absl::StatusOr<std::optional<SensorFrame>> CarmenReader::ParseLine() {
  const std::string_view line = Trim(text_.line());
  const std::string_view message = line.substr(0, line.find_first_of(" \t"));
  if (message != "FLASER" && message != "ROBOTLASER1") {
    if (IsOtherMessage(message)) return std::nullopt;
    if (scans_ > 0 && text_.line_is_unfinished()) return absl::InvalidArgumentError("the line is cut off");
    if (first_unknown_line_.empty()) first_unknown_line_ = text_.Place() + ": " + Quoted(message);
    return std::nullopt;
  }
  if (scan_message_.empty()) scan_message_ = message;
  if (message != scan_message_) return std::nullopt;

  SplitWords(line.substr(0, std::min(line.find(" #"), line.find("\t#"))), words_);
  Fields fields(words_);
  SensorFrame frame;
  (message == "FLASER" ? ReadFlaser : ReadRobotLaser)(fields, frame);
  COVEY_RETURN_IF_ERROR(fields.status());
  // Cut in its host's name, a line looks like one of the older form. Only the logger's time shows that it is whole.
  if (text_.line_is_unfinished() && !ParseNumber(words_.back()).ok())
    return absl::InvalidArgumentError("the line is cut off");
  if (const double mount_m = frame.scans.front().body_from_sensor.position().norm(); mount_m > kFarthestMountM) {
    return absl::InvalidArgumentError(
        absl::StrFormat("the laser's pose is %.1f m from the robot's; both must be raw odometry", mount_m));
  }
  return frame;
}

}  // namespace covey
