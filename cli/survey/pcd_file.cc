#include "cli/survey/pcd_file.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_format.h>
#include <liblzf/lzf.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <map>
#include <optional>
#include <vector>

#include "agent/obstacles/depth_picture.h"
#include "cli/survey/line_cursor.h"
#include "shared/formats/text_decoder.h"
#include "shared/formats/utf32.h"
#include "shared/formats/words.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMostBytesInPoint = 256;
constexpr size_t kMostLzfExpansion = 88;  // Its longest copy, of 264 bytes, is written in three.

// Where one of x, y and z is in a point.
struct Coordinate {
  size_t word = 0;
  size_t offset = 0;
  size_t size = 0;
};

struct PcdLayout {
  std::array<Coordinate, 3> xyz;
  size_t words = 0;  // Of one point.
  size_t bytes = 0;
  size_t width = 0;
  size_t points = 0;
  std::string encoding;
};

using PcdHeader = std::map<std::string, std::vector<std::string_view>>;

absl::StatusOr<PcdHeader> ReadPcdHeader(LineCursor& lines) {
  const std::vector<std::string> keys = {"VERSION", "FIELDS", "SIZE",      "TYPE",   "COUNT",
                                         "WIDTH",   "HEIGHT", "VIEWPOINT", "POINTS", "DATA"};
  PcdHeader header;
  while (!header.contains("DATA")) {
    if (!lines.Next()) return lines.Error("ends before a DATA line, so it is not a whole PCD file");
    const std::string key = absl::AsciiStrToUpper(std::string(lines.words().front()));
    if (std::ranges::find(keys, key) == keys.end()) {
      return lines.Error(Quoted(lines.words().front()) + " is not in the header of a PCD file or an OctoMap .bt file");
    }
    header[key].assign(lines.words().begin() + 1, lines.words().end());
  }
  return header;
}

// Entry `index` of a line of the header, or `fallback` if there is no such line.
absl::StatusOr<int> CountIn(const PcdHeader& header, const std::string& key, size_t index,
                            std::optional<int> fallback) {
  const auto line = header.find(key);
  if (line == header.end() && fallback) return *fallback;
  if (line == header.end()) return absl::InvalidArgumentError("the header has no " + key + " line");
  if (index >= line->second.size()) return absl::InvalidArgumentError(key + " has too few entries");
  const absl::StatusOr<int> count = ParseWholeNumber(line->second[index], 0, std::numeric_limits<int>::max());
  return count.ok() ? count : About(key, count.status());
}

absl::StatusOr<PcdLayout> LayoutOf(PcdHeader header) {
  PcdLayout layout;
  const std::vector<std::string_view>& fields = header["FIELDS"];
  for (const char* key : {"SIZE", "TYPE", "COUNT"}) {
    if (!header.contains(key) || header[key].size() == fields.size()) continue;
    return absl::InvalidArgumentError(
        absl::StrFormat("%s has %d entries, and FIELDS has %d", key, header[key].size(), fields.size()));
  }
  for (size_t field = 0; field < fields.size(); ++field) {
    COVEY_ASSIGN_OR_RETURN(const size_t size, CountIn(header, "SIZE", field, 4));
    COVEY_ASSIGN_OR_RETURN(const size_t count, CountIn(header, "COUNT", field, 1));
    if (const size_t axis = std::string_view("xyz").find(fields[field]); axis < 3 && fields[field].size() == 1) {
      const bool is_float = !header.contains("TYPE") || header["TYPE"][field] == "F";
      if (!is_float || (size != 4 && size != 8) || count != 1) {
        return absl::InvalidArgumentError("x, y and z must each be one number of TYPE F and SIZE 4 or 8, in metres");
      }
      layout.xyz[axis] = {layout.words, layout.bytes, size};
    }
    layout.words += count;
    layout.bytes += size * count;
    if (layout.bytes > kMostBytesInPoint) {
      return absl::InvalidArgumentError(
          absl::StrFormat("a point is over %d bytes; keep only x, y and z", kMostBytesInPoint));
    }
  }
  if (std::ranges::any_of(layout.xyz, [](const Coordinate& axis) { return axis.size == 0; })) {
    return absl::InvalidArgumentError("FIELDS must name x, y and z");
  }
  COVEY_ASSIGN_OR_RETURN(layout.width, CountIn(header, header.contains("WIDTH") ? "WIDTH" : "POINTS", 0, std::nullopt));
  COVEY_ASSIGN_OR_RETURN(const size_t height, CountIn(header, "HEIGHT", 0, 1));
  layout.points = layout.width * height;
  if (layout.points > kMostPointsInCloud) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "has %d points, and an agent takes at most %d; use a smaller picture", layout.points, kMostPointsInCloud));
  }
  COVEY_ASSIGN_OR_RETURN(const size_t points, CountIn(header, "POINTS", 0, layout.points));
  if (points != layout.points) {
    return absl::InvalidArgumentError(
        absl::StrFormat("POINTS is %d, but WIDTH times HEIGHT is %d", points, layout.points));
  }
  if (!header["DATA"].empty()) layout.encoding = absl::AsciiStrToLower(std::string(header["DATA"].front()));
  return layout;
}

absl::StatusOr<std::vector<Eigen::Vector3f>> ReadText(const PcdLayout& layout, LineCursor& lines) {
  std::vector<Eigen::Vector3f> points;
  while (lines.Next()) {
    if (points.size() == layout.points)
      return lines.Error(absl::StrFormat("is past the header's %d points", layout.points));
    if (lines.words().size() != layout.words) {
      return lines.Error(absl::StrFormat("has %d values, and a point has %d", lines.words().size(), layout.words));
    }
    Eigen::Vector3f& point = points.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      const std::string_view word = lines.words()[layout.xyz[axis].word];
      const std::optional<double> value = ToNumber(word);
      if (!value) return lines.Error(std::string(About("a coordinate", ParseNumber(word).status()).message()));
      point[axis] = static_cast<float>(*value);
    }
  }
  if (points.size() == layout.points) return points;
  return lines.Error(absl::StrFormat("ends after %d of %d points; copy the file again", points.size(), layout.points));
}

template <typename T>
T Load(std::string_view bytes) {
  T value;
  std::memcpy(&value, &bytes.front(), sizeof(T));
  return value;
}

// Compressed data holds each field for all points, and then the next field.
absl::StatusOr<std::vector<Eigen::Vector3f>> ReadBinary(const PcdLayout& layout, std::string_view data) {
  const absl::Status cut_short = absl::InvalidArgumentError("ends in the middle of its points; copy the file again");
  const bool is_compressed = layout.encoding == "binary_compressed";
  std::string expanded;
  if (is_compressed && layout.points > 0) {
    if (data.size() < 8 || data.size() - 8 < Load<uint32_t>(data)) return cut_short;
    const auto packed_size = Load<uint32_t>(data);
    expanded.resize(std::min(layout.points * layout.bytes, kMostLzfExpansion * packed_size));
    if (expanded.size() < layout.points * layout.bytes ||
        lzf_decompress(&data[8], packed_size, expanded.data(), expanded.size()) != expanded.size()) {
      return absl::InvalidArgumentError("has compressed points that are damaged, or are not those of its header");
    }
    data = expanded;
  }
  if (data.size() < layout.points * layout.bytes) return cut_short;
  // PCL pads a file with zeros.
  if (data.find_first_not_of(std::string_view("\0\r\n", 3), layout.points * layout.bytes) != std::string_view::npos) {
    return absl::InvalidArgumentError(
        absl::StrFormat("holds more than its header's %d points of %d bytes", layout.points, layout.bytes));
  }
  std::vector<Eigen::Vector3f> points(layout.points);
  for (size_t point = 0; point < points.size(); ++point) {
    for (int axis = 0; axis < 3; ++axis) {
      const auto [word, offset, size] = layout.xyz[axis];
      const std::string_view bytes =
          data.substr(is_compressed ? offset * layout.points + point * size : point * layout.bytes + offset);
      points[point][axis] = size == 4 ? Load<float>(bytes) : static_cast<float>(Load<double>(bytes));
    }
  }
  return points;
}

// Whether an editor has saved the file as UTF-16, or with bare carriage returns. Only a file of text survives that.
bool IsRecoded(std::string_view bytes) {
  return bytes.substr(0, 4).find('\0') != std::string_view::npos || bytes.find('\n') == std::string_view::npos;
}

}  // namespace

absl::StatusOr<DepthCloud> ParsePcd(std::string_view bytes, const std::string& name) {
  COVEY_RETURN_IF_ERROR(At(name, CheckNotUtf32(bytes)));
  std::string text;
  if (IsRecoded(bytes)) {
    TextDecoder().Append(bytes, text);
    bytes = text;
  }
  LineCursor lines(bytes, name);
  COVEY_ASSIGN_OR_RETURN(PcdHeader header, ReadPcdHeader(lines));
  const absl::StatusOr<PcdLayout> layout = LayoutOf(std::move(header));
  if (!layout.ok()) return At(name, layout.status());
  DepthCloud cloud{.columns = layout->width < layout->points ? static_cast<int>(layout->width) : 0};
  if (layout->encoding == "ascii") {
    COVEY_ASSIGN_OR_RETURN(cloud.points, ReadText(*layout, lines));
  } else if (layout->encoding == "binary" || layout->encoding == "binary_compressed") {
    absl::StatusOr<std::vector<Eigen::Vector3f>> points = ReadBinary(*layout, lines.rest());
    if (!points.ok()) return At(name, points.status());
    cloud.points = *std::move(points);
  } else {
    return lines.Error("DATA is " + Quoted(layout->encoding) + "; it must be ascii, binary or binary_compressed");
  }
  return cloud;
}

}  // namespace covey
