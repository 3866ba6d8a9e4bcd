// YAML files as plain trees, whose errors name the file, the line and the key.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

struct YamlNode {
  enum class Kind : uint8_t { kEmpty, kScalar, kList, kMap };

  Kind kind = Kind::kEmpty;
  std::string place;  // "file:line".
  std::string name;   // Its key, or else words for it, such as "item 2 of boxes".
  std::string text;   // Of a scalar.
  std::vector<YamlNode> children;

  // The child with this key, or null.
  const YamlNode* Find(std::string_view key) const;
  // An InvalidArgument error, whose `cause` reads on from the node's name.
  absl::Status Error(std::string_view cause) const;
  // The same for an error from words.h; OK if that is.
  absl::Status Blame(const absl::Status& status) const;

  absl::StatusOr<std::string> Scalar() const;
  // A list of as many numbers as `form` shows, such as "[x, y]", none greater in size than `limit`.
  absl::StatusOr<std::vector<double>> Numbers(std::string_view form, double limit) const;
};

// Refuses a key given twice, and a file far larger or deeper than any that a person writes.
absl::StatusOr<YamlNode> ReadYaml(const std::filesystem::path& path);

// Reads the keys of one map into variables, and keeps the first error. An absent key leaves its variable as it is.
class YamlFields {
 public:
  explicit YamlFields(const YamlNode& map);

  // Makes the absence of each of `keys` an error.
  void Require(std::initializer_list<std::string_view> keys);

  void Read(std::string_view key, double& value, double min, double max);
  void Read(std::string_view key, int& value, int min, int max);
  void Read(std::string_view key, bool& value);
  void Read(std::string_view key, std::string& value);
  void ReadChoice(std::string_view key, size_t& index, const std::vector<std::string>& names);
  // For the caller to read; null or empty if absent.
  const YamlNode* Child(std::string_view key);
  std::span<const YamlNode> List(std::string_view key);

  // The first error in what was asked for.
  const absl::Status& status() const { return status_; }
  // An error for the first key that was never asked for.
  absl::Status UnknownKey() const;
  // Both. An unknown key comes first, since a misspelling explains a missing key.
  absl::Status Finish() const;

 private:
  template <typename T, typename Parser>
  void Parse(std::string_view key, T& value, const Parser& parse);

  const YamlNode* map_;
  std::vector<std::string> known_;
  absl::Status status_;
};

}  // namespace covey
