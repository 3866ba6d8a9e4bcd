// The only file that includes yaml-cpp, which reports errors by throwing.
#include <absl/strings/str_format.h>
#include <absl/strings/str_replace.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <set>

#include "shared/formats/limits.h"
#include "shared/formats/text_reader.h"
#include "shared/formats/words.h"
#include "shared/formats/yaml.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::Status TooDeep(const std::string& place) {
  return absl::InvalidArgumentError(
      absl::StrFormat("%s: YAML is limited to %d levels of nesting", place, kMaxYamlDepth));
}

absl::Status TooManyValues() {
  return absl::InvalidArgumentError(absl::StrFormat("YAML is limited to %d,000 values", kMaxYamlValues / 1000));
}

struct YamlText {
  std::string text;
  std::set<int> tabbed_lines;  // Those indented with a tab, counting from zero, if others are indented with spaces.
};

absl::StatusOr<YamlText> ReadText(const std::filesystem::path& path) {
  std::string text;
  std::set<int> tabbed_lines;
  bool has_spaced_line = false;
  int index = 0;
  bool begun = false;
  bool ended = false;  // yaml-cpp would ignore whatever follows.
  // There is a value for each of either, near enough. yaml-cpp takes 500 bytes for one, so these are counted first.
  int64_t lines = 0;
  int64_t marks = 0;
  COVEY_RETURN_IF_ERROR(ReadLines(path, [&](std::string_view line) {
    if (text.size() + line.size() > kMaxYamlBytes) {
      return absl::InvalidArgumentError(absl::StrFormat("YAML is limited to %d MB", kMaxYamlBytes >> 20));
    }
    if (line.find('\0') != std::string_view::npos) return absl::InvalidArgumentError("this is not a YAML file");
    if (line.starts_with("---") || line.starts_with("...")) {
      ended = begun;
    } else if (!Trim(line.substr(0, line.find('#'))).empty() && !line.starts_with('%')) {
      if (ended) return absl::InvalidArgumentError("a second YAML document begins here; join the two");
      begun = true;
      has_spaced_line = has_spaced_line || line.starts_with(' ');
      if (line.find('\t') < line.find_first_not_of(" \t")) tabbed_lines.insert(index);
      marks += std::ranges::count_if(line, [](char c) { return c == ',' || c == '[' || c == '{'; });
      if (std::max(++lines, marks) > kMaxYamlValues) return TooManyValues();
    }
    // YAML allows no tabs as indentation, but editors put them there.
    text += absl::StrReplaceAll(std::string(line), {{"\t", "  "}}) + "\n";
    ++index;
    return absl::OkStatus();
  }));
  if (!has_spaced_line) tabbed_lines.clear();
  return YamlText{std::move(text), std::move(tabbed_lines)};
}

class TreeBuilder {
 public:
  TreeBuilder(std::string file, std::set<int> tabbed_lines)
      : file_(std::move(file)), tabbed_lines_(std::move(tabbed_lines)) {}

  // Among spaces, a tab may have put its line at another depth than it seems to be, which would explain a fault there.
  std::string PlaceOf(const YAML::Mark& mark) const {
    return file_ + ":" + std::to_string(std::max(mark.line, 0) + 1) +
           (tabbed_lines_.contains(mark.line) ? " (indented with a tab, which counts as two spaces)" : "");
  }

  // `node` has its name and place already.
  absl::Status Fill(const YAML::Node& source, int depth, YamlNode& node) {
    if (depth > kMaxYamlDepth) return TooDeep(node.place);
    if (++values_ > kMaxYamlValues) return At(node.place, TooManyValues());
    if (source.IsScalar()) {
      node.kind = YamlNode::Kind::kScalar;
      node.text = source.Scalar();
      bytes_ += node.text.size();
    } else if (source.IsSequence()) {
      node.kind = YamlNode::Kind::kList;
      for (const YAML::Node& item : source) {
        const std::string name = "item " + std::to_string(node.children.size() + 1) + " of " + node.name;
        node.children.push_back({.place = PlaceOf(item.Mark()), .name = name});
        COVEY_RETURN_IF_ERROR(Fill(item, depth + 1, node.children.back()));
      }
    } else if (source.IsMap()) {
      node.kind = YamlNode::Kind::kMap;
      std::set<std::string> keys;
      for (const auto& entry : source) {
        node.children.push_back({.place = PlaceOf(entry.first.Mark()), .name = entry.first.Scalar()});
        if (!keys.insert(entry.first.Scalar()).second) return node.children.back().Error("is given twice");
        COVEY_RETURN_IF_ERROR(Fill(entry.second, depth + 1, node.children.back()));
      }
    }
    bytes_ += node.name.size();
    if (bytes_ <= kMaxExpandedYamlBytes) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrFormat("%s: aliases make the file too large; the limit is %d MB",
                                                      node.place, kMaxExpandedYamlBytes >> 20));
  }

 private:
  std::string file_;
  std::set<int> tabbed_lines_;
  int values_ = 0;
  size_t bytes_ = 0;
};

}  // namespace

absl::StatusOr<YamlNode> ReadYaml(const std::filesystem::path& path) {
  COVEY_ASSIGN_OR_RETURN(const YamlText file, ReadText(path));
  TreeBuilder builder(path.string(), file.tabbed_lines);
  try {
    const YAML::Node document = YAML::Load(file.text);
    YamlNode root{.place = builder.PlaceOf(document.Mark()), .name = "the file"};
    COVEY_RETURN_IF_ERROR(builder.Fill(document, 0, root));
    return root;
  } catch (const YAML::Exception& error) {
    if (error.msg == YAML::ErrorMsg::BAD_FILE) return TooDeep(builder.PlaceOf(error.mark));  // Its own depth guard.
    return absl::InvalidArgumentError(builder.PlaceOf(error.mark) + ": this is not valid YAML: " + error.msg);
  }
}

}  // namespace covey
