#include "tests/load/recording.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/util/delimited_message_util.h>

#include <sstream>
#include <string_view>

#include "shared/formats/files.h"
#include "shared/rpc/fields.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using google::protobuf::util::ParseDelimitedFromCodedStream;
using google::protobuf::util::SerializeDelimitedToOstream;

constexpr std::string_view kFirstLine = "covey-load recording 1\n";
constexpr size_t kMostRecordingBytes = size_t{1} << 30;

absl::Status AddRequest(const v1::LinkRequest& request, Recording& recording) {
  if (request.has_hello()) {
    COVEY_ASSIGN_OR_RETURN(recording.robots.emplace_back().hello, FromProto(request.hello()));
    return request.hello().has_start() ? absl::OkStatus() : absl::InvalidArgumentError("a robot has no start");
  }
  if (recording.robots.empty()) return absl::InvalidArgumentError("a status comes before any hello");
  Dispatched& step = recording.robots.back().steps.emplace_back();
  COVEY_ASSIGN_OR_RETURN(step.status, FromProto(request.status()));
  if (request.keyframes_size() > 0) step.keyframe = request.keyframes(0).keyframe().SerializeAsString();
  return absl::OkStatus();
}

absl::StatusOr<Recording> ParseRecording(std::string_view bytes) {
  if (!bytes.starts_with(kFirstLine)) return absl::InvalidArgumentError("is not a file from `covey-load record`");
  bytes.remove_prefix(kFirstLine.size());
  const int size = static_cast<int>(bytes.size());
  google::protobuf::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()), size);
  const absl::Status damaged = absl::InvalidArgumentError("is cut short or damaged; record it again");
  v1::Point2 block;
  if (!ParseDelimitedFromCodedStream(&block, &input, nullptr)) return damaged;
  FieldReader read("block");
  COVEY_ASSIGN_OR_RETURN(Recording recording, read.Finish(Recording{.block_m = read.Point("size", block)}));
  while (input.CurrentPosition() < size) {
    v1::LinkRequest request;
    if (!ParseDelimitedFromCodedStream(&request, &input, nullptr)) return damaged;
    COVEY_RETURN_IF_ERROR(AddRequest(request, recording));
  }
  if (recording.robots.empty()) return damaged;
  return recording;
}

}  // namespace

absl::Status SaveRecording(const Recording& recording, const std::filesystem::path& file) {
  std::ostringstream bytes;
  bytes << kFirstLine;
  v1::Point2 block;
  ToProto(recording.block_m, block);
  SerializeDelimitedToOstream(block, &bytes);
  for (const RecordedRobot& robot : recording.robots) {
    v1::LinkRequest request;
    ToProto(robot.hello, *request.mutable_hello());
    SerializeDelimitedToOstream(request, &bytes);
    for (const Dispatched& step : robot.steps) {
      request.Clear();
      ToProto(step.status, *request.mutable_status());
      if (!step.keyframe.empty()) request.add_keyframes()->mutable_keyframe()->ParseFromString(step.keyframe);
      SerializeDelimitedToOstream(request, &bytes);
    }
  }
  return WriteFile(file, bytes.str());
}

absl::StatusOr<Recording> LoadRecording(const std::filesystem::path& file) {
  COVEY_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(file, kMostRecordingBytes));
  absl::StatusOr<Recording> recording = ParseRecording(bytes);
  COVEY_RETURN_IF_ERROR(At(file.string(), recording.status()));
  return recording;
}

}  // namespace covey
