#include "shared/formats/yaml.h"

#include <algorithm>

#include "shared/formats/words.h"
#include "shared/status/status.h"

namespace covey {

const YamlNode* YamlNode::Find(std::string_view key) const {
  const auto found = std::ranges::find(children, key, &YamlNode::name);
  return kind == Kind::kMap && found != children.end() ? &*found : nullptr;
}

absl::Status YamlNode::Error(std::string_view cause) const {
  return Blame(absl::InvalidArgumentError(std::string(cause)));
}

absl::Status YamlNode::Blame(const absl::Status& status) const { return At(place, About(name, status)); }

absl::StatusOr<std::string> YamlNode::Scalar() const {
  if (kind == Kind::kScalar) return text;
  return Error(kind == Kind::kEmpty ? "has no value" : "must be a single value");
}

absl::StatusOr<std::vector<double>> YamlNode::Numbers(std::string_view form, double limit) const {
  const size_t count = std::ranges::count(form, ',') + 1;
  if (kind != Kind::kList || children.size() != count) {
    return Error("must be " + std::string(form) + (children.size() > count ? ", with decimal points, not commas" : ""));
  }
  std::vector<double> numbers;
  for (const YamlNode& child : children) {
    COVEY_ASSIGN_OR_RETURN(const std::string word, child.Scalar());
    const absl::StatusOr<double> number = ParseNumber(word, -limit, limit);
    if (!number.ok()) return child.Blame(number.status());
    numbers.push_back(*number);
  }
  return numbers;
}

YamlFields::YamlFields(const YamlNode& map) : map_(&map) {
  if (map.kind == YamlNode::Kind::kScalar || map.kind == YamlNode::Kind::kList) {
    status_ = map.Error("must hold `key: value` pairs");
  }
}

void YamlFields::Require(std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    if (map_->Find(key) == nullptr) status_.Update(map_->Error("has no " + std::string(key)));
  }
}

const YamlNode* YamlFields::Child(std::string_view key) {
  known_.emplace_back(key);
  return map_->Find(key);
}

std::span<const YamlNode> YamlFields::List(std::string_view key) {
  const YamlNode* node = Child(key);
  if (node == nullptr || node->kind == YamlNode::Kind::kEmpty) return {};
  if (node->kind == YamlNode::Kind::kList) return node->children;
  status_.Update(node->Error("must be a list, with a dash before each item"));
  return {};
}

template <typename T, typename Parser>
void YamlFields::Parse(std::string_view key, T& value, const Parser& parse) {
  const YamlNode* node = Child(key);
  if (node == nullptr) return;
  status_.Update(node->Scalar().status());
  const absl::StatusOr<T> parsed = parse(node->text);
  status_.Update(node->Blame(parsed.status()));
  if (parsed.ok()) value = *parsed;
}

void YamlFields::Read(std::string_view key, double& value, double min, double max) {
  Parse(key, value, [&](std::string_view text) { return ParseNumber(Trim(text), min, max); });
}

void YamlFields::Read(std::string_view key, int& value, int min, int max) {
  Parse(key, value, [&](std::string_view text) { return ParseWholeNumber(Trim(text), min, max); });
}

void YamlFields::Read(std::string_view key, bool& value) { Parse(key, value, ParseBool); }

void YamlFields::Read(std::string_view key, std::string& value) {
  Parse(key, value, [](const std::string& text) { return text; });
}

void YamlFields::ReadChoice(std::string_view key, size_t& index, const std::vector<std::string>& names) {
  Parse(key, index, [&](std::string_view text) { return ParseChoice(text, names); });
}

absl::Status YamlFields::UnknownKey() const {
  if (map_->kind != YamlNode::Kind::kMap) return absl::OkStatus();
  for (const YamlNode& child : map_->children) {
    if (std::ranges::find(known_, child.name) != known_.end()) continue;
    // In {x: 1,5} the 5 becomes a key.
    const std::string advice =
        ToNumber(child.name) ? "write a decimal point, not a comma" : Suggest(child.name, known_);
    return absl::InvalidArgumentError(child.place + ": unknown key " + Quoted(child.name) + "; " + advice);
  }
  return absl::OkStatus();
}

absl::Status YamlFields::Finish() const {
  COVEY_RETURN_IF_ERROR(UnknownKey());
  return status_;
}

}  // namespace covey
