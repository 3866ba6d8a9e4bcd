#include "shared/formats/text_reader.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_replace.h>
#include <archive.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <vector>

#include "shared/formats/files.h"
#include "shared/formats/limits.h"
#include "shared/formats/text_decoder.h"
#include "shared/formats/utf32.h"
#include "shared/formats/words.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kBlockBytes = 1 << 16;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr const char* kNoBreakSpace = "\xC2\xA0";  // Text copied from a web page has them.

}  // namespace

struct TextReader::State {
  ~State() {
    archive_read_free(source);
    if (file >= 0) close(file);
  }

  absl::Status Damaged() const {
    return absl::DataLossError(absl::StrFormat("%s:%d: the file is cut off or damaged here", path, line_number + 1));
  }

  absl::Status CheckSize(int64_t text_bytes) const {
    if (std::max<int64_t>(text_bytes, file_bytes) > kMaxTextBytes) {
      return absl::InvalidArgumentError(
          absl::StrFormat("%s: is over the limit of %d GB of text; split it", path, kMaxTextBytes >> 30));
    }
    const int64_t packed_bytes = std::max<int64_t>(file_bytes, archive_filter_bytes(source, -1));
    if (text_bytes <= kFreeExpansionBytes || text_bytes / kMaxExpansion <= packed_bytes) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrFormat("%s: decompresses to over the limit of %d times its size; if it is sound, decompress it first",
                        path, kMaxExpansion));
  }

  // Drops the lines that have been read, and appends a block to the rest.
  absl::Status Refill() {
    text.erase(0, next);
    next = 0;
    const void* block = nullptr;
    size_t size = 0;
    la_int64_t offset = 0;
    const int result = archive_read_data_block(source, &block, &size, &offset);
    if (result != ARCHIVE_OK) {
      at_end = true;
      if (result == ARCHIVE_EOF) return absl::OkStatus();
      text.clear();
      return Damaged();
    }
    const std::string_view bytes(static_cast<const char*>(block), size);
    if (offset == 0) COVEY_RETURN_IF_ERROR(At(path, CheckNotUtf32(bytes)));
    if (size > 0) decoder.Append(bytes, text);
    return CheckSize(offset + static_cast<int64_t>(size));
  }

  std::string path;
  int file = -1;
  off_t file_bytes = 0;
  archive* source = archive_read_new();
  bool at_end = false;
  TextDecoder decoder;
  std::string text;
  size_t next = 0;  // Where the next line begins in `text`.
  std::string_view line;
  std::string respaced;  // What `line` views, if it had no-break spaces.
  size_t line_number = 0;
  bool line_is_unfinished = false;
};

absl::StatusOr<TextReader> TextReader::Open(const std::filesystem::path& path) {
  auto state = std::make_unique<State>();
  state->path = path.string();
  COVEY_ASSIGN_OR_RETURN(state->file, OpenToRead(path));
  if (struct stat facts{}; fstat(state->file, &facts) == 0) state->file_bytes = facts.st_size;

  archive* source = state->source;
  archive_read_support_filter_gzip(source);
  archive_read_support_filter_bzip2(source);
  archive_read_support_filter_xz(source);
  archive_read_support_format_empty(source);
  archive_read_support_format_raw(source);
  archive_entry* entry = nullptr;
  int result = archive_read_open_fd(source, state->file, kBlockBytes);
  if (result == ARCHIVE_OK) result = archive_read_next_header(source, &entry);
  if (result != ARCHIVE_OK && result != ARCHIVE_EOF) {
    return absl::InvalidArgumentError(std::string(state->Damaged().message()));
  }
  state->at_end = result == ARCHIVE_EOF;
  return TextReader(std::move(state));
}

TextReader::TextReader(std::unique_ptr<State> state) : state_(std::move(state)) {}
TextReader::TextReader(TextReader&&) noexcept = default;
TextReader& TextReader::operator=(TextReader&&) noexcept = default;
TextReader::~TextReader() = default;

absl::StatusOr<bool> TextReader::Next() {
  State& state = *state_;
  state.line = {};
  size_t end = state.text.find('\n', state.next);
  while (end == std::string::npos && !state.at_end) {
    const size_t searched = state.text.size() - state.next;
    if (searched > kMaxLineBytes) {
      ++state.line_number;
      return Error(absl::StrFormat("the line is over the limit of %d MB; is this a text file?", kMaxLineBytes >> 20));
    }
    COVEY_RETURN_IF_ERROR(state.Refill());
    end = state.text.find('\n', searched);
  }
  if (state.next == state.text.size()) return false;

  state.line_is_unfinished = end == std::string::npos;
  state.line = std::string_view(state.text).substr(state.next, end - state.next);
  state.next = state.line_is_unfinished ? state.text.size() : end + 1;
  ++state.line_number;
  // Not only on the first line, since files get joined.
  while (state.line.starts_with(kByteOrderMark)) state.line.remove_prefix(kByteOrderMark.size());
  if (state.line.find(kNoBreakSpace) != std::string_view::npos) {
    state.line = state.respaced = absl::StrReplaceAll(std::string(state.line), {{kNoBreakSpace, " "}});
  }
  return true;
}

std::string_view TextReader::line() const { return state_->line; }

bool TextReader::line_is_unfinished() const { return state_->line_is_unfinished; }

std::string TextReader::Place() const { return state_->path + ":" + std::to_string(state_->line_number); }

absl::Status TextReader::Error(std::string_view cause) const {
  return absl::InvalidArgumentError(Place() + ": " + std::string(cause));
}

double TextReader::fraction_read() const {
  if (state_->file_bytes <= 0) return 0;
  const auto bytes_read = static_cast<double>(archive_filter_bytes(state_->source, -1));
  return std::clamp(bytes_read / static_cast<double>(state_->file_bytes), 0.0, 1.0);
}

absl::Status ReadLines(const std::filesystem::path& path, const std::function<absl::Status(std::string_view)>& use) {
  COVEY_ASSIGN_OR_RETURN(TextReader text, TextReader::Open(path));
  while (true) {
    const absl::StatusOr<bool> more = text.Next();
    if (!more.ok()) return absl::InvalidArgumentError(more.status().message());
    if (!*more) return absl::OkStatus();
    if (const absl::Status status = use(text.line()); !status.ok()) return At(text.Place(), status);
  }
}

absl::Status ReadNumberRows(const std::filesystem::path& path, std::string_view columns,
                            const std::function<absl::Status(std::span<const double>)>& use) {
  std::vector<std::string_view> names;
  SplitWords(columns, names);
  std::vector<std::string_view> words;
  std::vector<double> row(names.size());
  size_t rows = 0;
  return ReadLines(path, [&](std::string_view line) {
    SplitWords(line.substr(0, line.find('#')), words);
    if (words.empty()) return absl::OkStatus();
    if (++rows > kMaxTableRows) {
      return absl::InvalidArgumentError(absl::StrFormat("the file is over the limit of %d rows", kMaxTableRows));
    }
    if (words.size() != names.size()) {
      return absl::InvalidArgumentError(
          absl::StrFormat("expected %d numbers with spaces between (%s), but the line is %s", names.size(),
                          std::string(columns), Quoted(Trim(line))));
    }
    for (size_t i = 0; i < words.size(); ++i) {
      const double limit = names[i].starts_with("time") ? kMaxTableTime : kMaxTableValue;
      const absl::StatusOr<double> number = ParseNumber(words[i], -limit, limit);
      if (!number.ok()) return About(names[i], number.status());
      row[i] = *number;
    }
    return use(row);
  });
}

}  // namespace covey
