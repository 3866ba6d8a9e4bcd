// One pass over the messages of one file of a bag, in the order that they were written.
#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "shared/bags/bytes.h"
#include "shared/ros/topics.h"

namespace covey {

struct BagMessage {
  RosTopic topic;
  double logged_s = 0;  // When the recorder received it.
  std::string bytes;
};

// It is asked once for each message, so it can count them.
using TopicFilter = std::function<bool(const RosTopic&)>;

class BagFile {
 public:
  virtual ~BagFile() = default;

  // The next message that is wanted, or nothing at the end. Damage is no error: what can be read is.
  virtual absl::StatusOr<std::optional<BagMessage>> Next(const TopicFilter& wanted) = 0;
  virtual double fraction_read() const = 0;

  // What is wrong with the file so far, or empty. It reads on from the file's name.
  const std::string& damage() const { return damage_; }

 protected:
  void NoteDamage(const std::string& damage) {
    if (damage_.empty()) damage_ = damage;
  }

 private:
  std::string damage_;
};

// With a slash first and `/msg/` in the type, which some writers leave out. Refuses names beyond the limit.
absl::StatusOr<RosTopic> TopicOfBag(std::string_view name, std::string_view type);

inline constexpr std::string_view kSqliteMagic{"SQLite format 3\0", 16};

std::unique_ptr<BagFile> ReadMcap(BinaryFile file);
absl::StatusOr<std::unique_ptr<BagFile>> ReadSqliteBag(BinaryFile file);

}  // namespace covey
