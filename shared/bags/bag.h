// A ROS 2 bag: a folder of SQLite or MCAP files, or one such file. A file, or each message, may be compressed.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "shared/bags/bag_file.h"

namespace covey {

// Whether `path` is a folder, or a file that is a bag's by what it holds or by its name.
bool IsBag(const std::filesystem::path& path);

class Bag {
 public:
  static absl::StatusOr<Bag> Open(const std::filesystem::path& path);

  // The next message that is wanted, or nothing at the end.
  absl::StatusOr<std::optional<BagMessage>> Next(const TopicFilter& wanted);
  // Another pass, from the start.
  Bag Rewound() const;

  double fraction_read() const;
  // The files that are missing, and those passed so far that are damaged.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Part {
    std::filesystem::path path;
    std::shared_ptr<const std::filesystem::path> plain;  // A copy that is not compressed, if need be.
  };

  Bag() = default;
  absl::Status OpenPart(Part& part);
  absl::Status Expand(BagMessage& message);

  std::vector<Part> parts_;
  size_t part_ = 0;
  std::unique_ptr<BagFile> file_;  // Of `part_`, once it is open.
  uint64_t part_bytes_ = 0;
  uint64_t expanded_bytes_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace covey
