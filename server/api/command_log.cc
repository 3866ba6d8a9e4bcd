#include "server/api/command_log.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <google/protobuf/message.h>
#include <google/protobuf/text_format.h>

#include <algorithm>
#include <utility>

#include "shared/pki/certificate.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr const char* kCommandKind = "command";
constexpr const char* kBeforeOutcome = "} -> ";
constexpr size_t kLongestText = 400;
constexpr int kRecordsInPage = 256;

std::string Shortened(const std::string& text) {
  return text.size() <= kLongestText ? text : text.substr(0, kLongestText) + "...";
}

CommandRecord ParseRecord(const StoredEvent& stored) {
  std::vector<std::string> words = absl::StrSplit(stored.event.message, absl::MaxSplits(' ', 4));
  words.resize(5);
  const std::pair<std::string, std::string> rest =
      absl::StrSplit(absl::StripPrefix(words[4], "{"), absl::MaxSplits(kBeforeOutcome, 1));
  return {.id = stored.id,
          .time = words[0],
          .who = words[1] == "-" ? "" : words[1],
          .peer = words[2],
          .call = words[3],
          .request = rest.first,
          .error = rest.second == "ok" ? "" : std::string(absl::StripPrefix(rest.second, "failed: "))};
}

}  // namespace

std::string SummaryOf(const google::protobuf::Message& request) {
  constexpr int kLongestField = 100;
  google::protobuf::TextFormat::Printer printer;
  printer.SetSingleLineMode(true);
  printer.SetHideUnknownFields(true);
  printer.SetTruncateStringFieldLongerThan(kLongestField);
  std::string text;
  printer.PrintToString(request, &text);
  return Shortened(std::string(absl::StripSuffix(text, " ")));
}

void RecordCommand(Site& site, const CommandRecord& record) {
  // So that nothing in a request can pass for its outcome.
  const std::string request = absl::StrReplaceAll(record.request, {{"->", "-\\076"}});
  std::string error = Shortened(record.error);
  std::ranges::replace_if(error, [](char c) { return c < ' ' || c > '~'; }, '?');
  site.Record(
      {.kind = kCommandKind,
       .message = absl::StrCat(FormatUtc(UnixNow()), " ", record.who.empty() ? "-" : record.who, " ", record.peer, " ",
                               record.call, " {", request, kBeforeOutcome, error.empty() ? "ok" : "failed: ", error)});
}

absl::StatusOr<std::vector<CommandRecord>> ReadCommands(Site& site, int64_t after_id) {
  site.store().Flush().IgnoreError();  // While the disk is failing, what is on it can still be read.
  std::vector<CommandRecord> records;
  while (records.size() < kRecordsInPage) {
    COVEY_ASSIGN_OR_RETURN(const std::vector<StoredEvent> events, site.store().EventsAfter(after_id, kRecordsInPage));
    if (events.empty()) break;
    for (const StoredEvent& stored : events) {
      if (stored.event.kind == kCommandKind) records.push_back(ParseRecord(stored));
    }
    after_id = events.back().id;
  }
  return records;
}

}  // namespace covey
