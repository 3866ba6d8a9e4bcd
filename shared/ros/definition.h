// A message's definition as a bag holds it, so that a program with no ROS can read the bag.
#pragma once

#include <absl/strings/str_cat.h>
#include <absl/strings/str_replace.h>

#include <array>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace covey {

class DefinitionWriter {
 public:
  // Its fields, a line each, and then those of each message within it.
  template <typename Message>
  static std::string Write() {
    std::map<std::string, std::string> parts;
    std::string text = LinesOf<Message>(parts);
    for (const auto& [name, lines] : parts) absl::StrAppend(&text, std::string(80, '='), "\nMSG: ", name, "\n", lines);
    return text;
  }

  template <typename T>
  void operator()(const char* name, const T& value) {
    absl::StrAppend(&lines_, NameOf(value), " ", name, "\n");
  }

 private:
  explicit DefinitionWriter(std::map<std::string, std::string>& parts) : parts_(parts) {}

  template <typename Message>
  static std::string LinesOf(std::map<std::string, std::string>& parts) {
    DefinitionWriter writer(parts);
    const Message message;
    Message::Fields(message, writer);
    return writer.lines_;
  }

  static std::string NameOf(bool /*value*/) { return "bool"; }
  static std::string NameOf(const std::string& /*value*/) { return "string"; }
  template <typename T, size_t N>
  std::string NameOf(const std::array<T, N>& /*values*/) {
    return absl::StrCat(NameOf(T{}), "[", N, "]");
  }
  template <typename T>
  std::string NameOf(const std::vector<T>& /*values*/) {
    return NameOf(T{}) + "[]";
  }
  template <typename T>
  std::string NameOf(const T& /*value*/) {
    if constexpr (std::is_arithmetic_v<T>) {
      return absl::StrCat(std::is_floating_point_v<T> ? "float" : std::is_signed_v<T> ? "int" : "uint", 8 * sizeof(T));
    } else {
      const std::string name = absl::StrReplaceAll(std::string(T::kType), {{"/msg/", "/"}});
      parts_[name] = LinesOf<T>(parts_);
      return name;
    }
  }

  std::map<std::string, std::string>& parts_;
  std::string lines_;
};

}  // namespace covey
