#include "shared/bags/bag_file.h"

#include <absl/strings/str_cat.h>

#include <algorithm>

#include "shared/ros/limits.h"

namespace covey {

absl::StatusOr<RosTopic> TopicOfBag(std::string_view name, std::string_view type) {
  if (std::max(name.size(), type.size()) > kMaxRosStringBytes) {
    return absl::InvalidArgumentError(
        absl::StrCat("a topic's name is over the limit of ", kMaxRosStringBytes, " bytes"));
  }
  RosTopic topic{ResolveTopic("", std::string(name)), std::string(type)};
  if (std::ranges::count(type, '/') == 1) topic.type.insert(type.find('/'), "/msg");
  return topic;
}

}  // namespace covey
