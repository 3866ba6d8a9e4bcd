#include "shared/bags/bag.h"

#include <absl/strings/ascii.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <utility>

#include "shared/bags/decompressor.h"
#include "shared/bags/mcap.h"
#include "shared/formats/files.h"
#include "shared/formats/yaml.h"
#include "shared/ros/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr const char* kMetadataFile = "metadata.yaml";
constexpr std::string_view kRos1Magic = "#ROSBAG V";

bool HasBagName(const fs::path& path) {
  std::string name = absl::AsciiStrToLower(path.filename().string());
  if (name.ends_with(".zstd")) name.resize(name.rfind('.'));
  return name.ends_with(".db3") || name.ends_with(".mcap");
}

// Empty if the folder has no metadata that can be read, as after a crash.
std::vector<fs::path> ListedFiles(const fs::path& folder) {
  const absl::StatusOr<YamlNode> metadata = ReadYaml(folder / kMetadataFile);
  const YamlNode* const about = metadata.ok() ? metadata->Find("rosbag2_bagfile_information") : nullptr;
  const YamlNode* const listed = about == nullptr ? nullptr : about->Find("relative_file_paths");
  std::vector<fs::path> files;
  if (listed == nullptr) return files;
  // Early versions wrote the folder's name too.
  for (const YamlNode& entry : listed->children) files.push_back(folder / fs::path(entry.text).filename());
  return files;
}

// With `_10` after `_9`. A file that is there both compressed and not counts once.
std::vector<fs::path> FilesIn(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    const fs::path& path = entry->path();
    const bool is_copy = path.extension() == ".zstd" && fs::exists(folder / path.stem(), error);
    if (HasBagName(path) && !is_copy && !path.filename().string().starts_with("._")) files.push_back(path);
  }
  std::ranges::sort(files, [](const fs::path& a, const fs::path& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
  return files;
}

// The copy is deleted with its last owner. A file that is cut off gives what it has.
absl::StatusOr<std::shared_ptr<const fs::path>> Decompressed(const BinaryFile& file) {
  constexpr uint64_t kStepBytes = 8 << 10;
  std::error_code error;
  std::string name = fs::temp_directory_path(error) / "covey-bag-XXXXXX";
  const int descriptor = mkstemp(name.data());
  if (descriptor < 0) return FileError(name, "cannot be made", errno);
  close(descriptor);
  const std::shared_ptr<const fs::path> copy(
      new fs::path(name), [](const fs::path* path) { unlink(std::unique_ptr<const fs::path>(path)->c_str()); });
  std::ofstream out(name, std::ios::binary);
  Decompressor decompressor(Codec::kZstd);
  uint64_t written = 0;
  absl::Status status;
  for (uint64_t offset = 0; offset < file.size() && status.ok() && out; offset += kStepBytes) {
    std::string bytes;
    status = decompressor.Append(file.Read(offset, kStepBytes), kMaxBagChunkBytes, bytes);
    status.Update(CheckExpansion(written += bytes.size(), file.size()));
    out << bytes;
  }
  if (absl::IsOutOfRange(status)) return status;
  if (!out.flush()) return FileError(name, "cannot hold the decompressed bag (TMPDIR names another folder)", errno);
  return copy;
}

}  // namespace

bool IsBag(const fs::path& path) {
  std::error_code error;
  if (fs::is_directory(path, error)) return true;
  if (!fs::is_regular_file(path, error)) return false;
  const absl::StatusOr<BinaryFile> file = BinaryFile::Open(path);
  const std::string start = file.ok() ? file->Read(0, kSqliteMagic.size()) : "";
  return start == kSqliteMagic || start.starts_with(kMcapMagic) || start.starts_with(kRos1Magic) ||
         path.filename() == kMetadataFile ||
         (HasBagName(path) && (IsZstd(start) || start.size() < kSqliteMagic.size()));
}

absl::StatusOr<Bag> Bag::Open(const fs::path& path) {
  if (path.filename() == kMetadataFile) return Open(path.has_parent_path() ? path.parent_path() : ".");
  Bag bag;
  std::error_code error;
  if (!fs::is_directory(path, error)) {
    bag.parts_.push_back({path});
    return bag;
  }
  for (const fs::path& file : ListedFiles(path)) {
    if (std::ranges::count(bag.parts_, file, &Part::path) > 0) continue;
    if (fs::is_regular_file(file, error)) {
      bag.parts_.push_back({file});
    } else {
      bag.warnings_.push_back(file.string() + ": is missing, though " + kMetadataFile + " lists it");
    }
  }
  if (bag.parts_.empty()) {
    for (const fs::path& file : FilesIn(path)) bag.parts_.push_back({file});
  }
  if (!bag.parts_.empty()) return bag;
  return absl::InvalidArgumentError(path.string() + ": is a folder with no .db3 or .mcap file, so it is no ROS 2 bag");
}

Bag Bag::Rewound() const {
  Bag bag;
  bag.parts_ = parts_;
  return bag;
}

absl::StatusOr<std::optional<BagMessage>> Bag::Next(const TopicFilter& wanted) {
  for (; part_ < parts_.size(); ++part_, file_.reset()) {
    const std::string place = parts_[part_].path.string();
    if (!file_) COVEY_RETURN_IF_ERROR(OpenPart(parts_[part_]));
    if (!file_) continue;
    absl::StatusOr<std::optional<BagMessage>> message = file_->Next(wanted);
    COVEY_RETURN_IF_ERROR(At(place, message.status()));
    if (*message) {
      COVEY_RETURN_IF_ERROR(At(place, Expand(**message)));
      return message;
    }
    if (!file_->damage().empty()) warnings_.push_back(place + ": " + file_->damage());
  }
  return std::nullopt;
}

// A recorder that crashed may have left its newest file empty.
absl::Status Bag::OpenPart(Part& part) {
  const std::string place = part.path.string();
  COVEY_ASSIGN_OR_RETURN(BinaryFile file, BinaryFile::Open(part.path));
  if (IsZstd(file.Read(0, 4))) {
    if (!part.plain) {
      const auto plain = Decompressed(file);
      COVEY_RETURN_IF_ERROR(At(place, plain.status()));
      part.plain = *plain;
    }
    COVEY_ASSIGN_OR_RETURN(file, BinaryFile::Open(*part.plain));
  }
  part_bytes_ = file.size();
  expanded_bytes_ = 0;
  const std::string start = file.Read(0, kSqliteMagic.size());
  if (start.starts_with(kMcapMagic)) {
    file_ = ReadMcap(std::move(file));
  } else if (start == kSqliteMagic) {
    absl::StatusOr<std::unique_ptr<BagFile>> opened = ReadSqliteBag(std::move(file));
    COVEY_RETURN_IF_ERROR(At(place, opened.status()));
    file_ = *std::move(opened);
  } else if (start.starts_with(kRos1Magic)) {
    return absl::InvalidArgumentError(place + ": is a ROS 1 bag; convert it to ROS 2's, as with rosbags-convert");
  } else if (parts_.size() > 1) {
    warnings_.push_back(place + ": is neither SQLite nor MCAP, and is left out");
  } else {
    return absl::InvalidArgumentError(place + (start.empty() ? ": is empty" : ": is neither SQLite nor MCAP"));
  }
  return absl::OkStatus();
}

// One that is damaged is left for its reader to refuse.
absl::Status Bag::Expand(BagMessage& message) {
  if (!IsZstd(message.bytes)) return absl::OkStatus();
  const std::string packed = std::exchange(message.bytes, {});
  const absl::Status status = Decompressor(Codec::kZstd).Append(packed, kMaxRosMessageBytes, message.bytes);
  return absl::IsOutOfRange(status) ? status : CheckExpansion(expanded_bytes_ += message.bytes.size(), part_bytes_);
}

double Bag::fraction_read() const {
  return (static_cast<double>(part_) + (file_ ? file_->fraction_read() : 0)) / static_cast<double>(parts_.size());
}

}  // namespace covey
