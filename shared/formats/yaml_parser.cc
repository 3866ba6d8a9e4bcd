// The only file that includes yaml-cpp, which reports errors by throwing.
#include <absl/strings/str_replace.h>
#include <yaml-cpp/yaml.h>

#include <set>

#include "shared/formats/text_reader.h"
#include "shared/formats/words.h"
#include "shared/formats/yaml.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMostBytes = 4 << 20;
constexpr int kMostValues = 500'000;  // With aliases written out.
constexpr int kDeepest = 16;

absl::StatusOr<std::string> ReadText(const std::filesystem::path& path) {
  std::string text;
  bool begun = false;
  bool ended = false;  // yaml-cpp would ignore whatever follows.
  COVEY_RETURN_IF_ERROR(ReadLines(path, [&](std::string_view line) {
    if (text.size() + line.size() > kMostBytes) return absl::InvalidArgumentError("YAML is limited to 4 MB");
    if (line.find('\0') != std::string_view::npos) return absl::InvalidArgumentError("this is not a YAML file");
    if (line.starts_with("---") || line.starts_with("...")) {
      ended = begun;
    } else if (!Trim(line.substr(0, line.find('#'))).empty() && !line.starts_with('%')) {
      if (ended) return absl::InvalidArgumentError("a second YAML document begins here; join the two");
      begun = true;
    }
    // YAML allows neither tabs nor no-break spaces as indentation, but editors and web pages put them there.
    text += absl::StrReplaceAll(std::string(line), {{"\t", "  "}, {"\u00A0", " "}}) + "\n";
    return absl::OkStatus();
  }));
  return text;
}

class TreeBuilder {
 public:
  explicit TreeBuilder(std::string file) : file_(std::move(file)) {}

  std::string PlaceOf(const YAML::Mark& mark) const { return file_ + ":" + std::to_string(std::max(mark.line, 0) + 1); }

  // `node` has its name and place already.
  absl::Status Fill(const YAML::Node& source, int depth, YamlNode& node) {
    if (depth > kDeepest) return absl::InvalidArgumentError(node.place + ": YAML is limited to 16 levels of nesting");
    if (++values_ > kMostValues) return absl::InvalidArgumentError(node.place + ": YAML is limited to 500,000 values");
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
    if (bytes_ > 16 * kMostBytes) return absl::InvalidArgumentError(node.place + ": aliases make the file too large");
    return absl::OkStatus();
  }

 private:
  std::string file_;
  int values_ = 0;
  size_t bytes_ = 0;
};

}  // namespace

absl::StatusOr<YamlNode> ReadYaml(const std::filesystem::path& path) {
  COVEY_ASSIGN_OR_RETURN(const std::string text, ReadText(path));
  TreeBuilder builder(path.string());
  try {
    const YAML::Node document = YAML::Load(text);
    YamlNode root{.place = builder.PlaceOf(document.Mark()), .name = "the file"};
    COVEY_RETURN_IF_ERROR(builder.Fill(document, 0, root));
    return root;
  } catch (const YAML::Exception& error) {
    return absl::InvalidArgumentError(builder.PlaceOf(error.mark) + ": this is not valid YAML: " + error.msg);
  }
}

}  // namespace covey
