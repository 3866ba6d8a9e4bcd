// The record of who gave which command. Each entry is an event of kind "command", whose message reads
//
//   2030-01-31T12:00:00Z operator/alice 10.0.0.5:41234 StopRobots {all: true} -> ok
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <vector>

#include "server/site/site.h"
#include "shared/messages/command_record.h"

namespace google::protobuf {
class Message;
}

namespace covey {

// On one line, and cut short if it is long.
std::string SummaryOf(const google::protobuf::Message& request);

// It gives the record its time and id.
void RecordCommand(Site& site, const CommandRecord& record);

// The next page of the record; empty if there is none.
absl::StatusOr<std::vector<CommandRecord>> ReadCommands(Site& site, int64_t after_id);

}  // namespace covey
