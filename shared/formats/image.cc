#include "shared/formats/image.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_format.h>
#include <png.h>
#include <stb_image.h>

#include <algorithm>
#include <charconv>
#include <climits>
#include <optional>
#include <vector>

#include "shared/formats/files.h"
#include "shared/formats/limits.h"
#include "shared/formats/png_decoder.h"
#include "shared/formats/text_decoder.h"
#include "shared/formats/utf32.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::Status CheckSize(const Image& image) {
  if (image.width > 0 && image.height > 0 && int64_t{image.width} * image.height <= Image::kMostPixels) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrFormat("the image is %d x %d; it must have from 1 to %d pixels",
                                                    image.width, image.height, Image::kMostPixels));
}

// Takes the next number off the front of a Netpbm file, passing over blanks and comments.
std::optional<int> TakeNumber(std::string_view& rest) {
  while (!rest.empty() && (absl::ascii_isspace(rest.front()) || rest.front() == '#')) {
    rest.remove_prefix(rest.front() == '#' ? std::min(rest.find_first_of("\r\n"), rest.size()) : 1);
  }
  int number = 0;
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
  if (error != std::errc() || number < 0) return std::nullopt;
  rest.remove_prefix(end - rest.data());
  return number;
}

// stb reads neither the text forms nor a greatest value other than 255, and takes a cut-off file for a whole one.
absl::StatusOr<Image> DecodeNetpbm(std::string_view rest) {
  const char form = rest[1];
  rest.remove_prefix(2);
  Image image{.width = TakeNumber(rest).value_or(0),
              .height = TakeNumber(rest).value_or(0),
              .channels = form == '3' || form == '6' ? 3 : 1};
  const int white = TakeNumber(rest).value_or(0);
  if (white < 1 || white > 0xFFFF) return absl::InvalidArgumentError("the image's header is damaged");
  COVEY_RETURN_IF_ERROR(CheckSize(image));

  const bool is_text = form == '2' || form == '3';
  const size_t sample_bytes = !is_text && white > 0xFF ? 2 : 1;
  const size_t count = static_cast<size_t>(image.width) * image.height * image.channels;
  if (rest.size() <= count * sample_bytes) return absl::InvalidArgumentError("the image is cut off");
  if (!is_text) rest.remove_prefix(rest.starts_with("\r\n") && rest.size() == count * sample_bytes + 2 ? 2 : 1);

  const auto samples = std::make_shared<std::vector<uint8_t>>(count);
  const auto* bytes = reinterpret_cast<const uint8_t*>(rest.data());
  for (size_t i = 0; i < count; ++i) {
    const int value = is_text             ? TakeNumber(rest).value_or(-1)
                      : sample_bytes == 1 ? bytes[i]
                                          : bytes[2 * i] << 8 | bytes[2 * i + 1];
    if (value < 0 || value > white) return absl::InvalidArgumentError("the image is cut off or damaged");
    (*samples)[i] = white == 255 ? value : (value * 255 + white / 2) / white;
  }
  image.pixels = {samples, samples->data()};
  return image;
}

// The number in `count` bytes from `first` on, the least significant first. Those past the end are zeros.
int64_t LittleEndian(std::string_view file, size_t first, size_t count) {
  int64_t number = 0;
  for (size_t at = first + count; at-- > first;) number = number << 8 | (at < file.size() ? file[at] & 0xFF : 0);
  return number;
}

// The least that a file with this header can be. A decoder would otherwise make up a vast picture from a few bytes.
int64_t LeastBytes(std::string_view file, const Image& image) {
  const int64_t pixels = int64_t{image.width} * image.height;
  if (file.starts_with("\x89PNG")) return pixels * LittleEndian(file, 24, 1) / 8 / 1032;  // Deflate's best.
  if (file.starts_with("\xFF\xD8")) return pixels / 64 / 8;                               // A bit for each block.
  const int64_t row_bits = image.width * LittleEndian(file, LittleEndian(file, 14, 4) == 12 ? 24 : 28, 2);
  return LittleEndian(file, 10, 4) + (row_bits + 31) / 32 * 4 * (image.height - 1) + (row_bits + 7) / 8;
}

absl::Status CheckJpegScans(std::string_view file) {
  int scans = 0;
  for (size_t at = file.find("\xFF\xDA"); at != std::string_view::npos; at = file.find("\xFF\xDA", at + 2)) {
    // Metadata may hold the marker by chance, but seldom with a length that suits the count of channels after it.
    const int64_t length = LittleEndian(file, at + 2, 1) << 8 | LittleEndian(file, at + 3, 1);
    if (length == 6 + 2 * LittleEndian(file, at + 4, 1)) ++scans;
  }
  if (scans <= kMaxJpegScans) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrFormat("the JPEG is over the limit of %d scans", kMaxJpegScans));
}

absl::StatusOr<Image> DecodeBinaryImage(std::string_view file) {
  const auto* bytes = reinterpret_cast<const stbi_uc*>(file.data());
  const int size = static_cast<int>(file.size());
  const absl::Status damaged = absl::InvalidArgumentError("the image is cut off or damaged");
  const bool is_png = file.starts_with("\x89PNG");
  const bool is_jpeg = file.starts_with("\xFF\xD8");
  if (!is_png && !is_jpeg && !file.starts_with("BM")) {
    return absl::InvalidArgumentError("this is no PGM, PPM, PNG, JPEG or BMP image");
  }
  Image image;
  if (is_png) {
    if (file.size() < 24 || file.substr(12, 4) != "IHDR") return damaged;
    image.width = png_get_int_32(bytes + 16);
    image.height = png_get_int_32(bytes + 20);
  } else if (stbi_info_from_memory(bytes, size, &image.width, &image.height, &image.channels) == 0) {
    return damaged;
  } else {
    image.height = std::abs(std::max(image.height, -INT_MAX));  // Negative in a BMP that runs from the top.
  }
  COVEY_RETURN_IF_ERROR(CheckSize(image));
  if (size < LeastBytes(file, image)) return damaged;
  if (is_png) return DecodePng(file);
  if (is_jpeg) COVEY_RETURN_IF_ERROR(CheckJpegScans(file));
  image.pixels = {stbi_load_from_memory(bytes, size, &image.width, &image.height, &image.channels, 0), stbi_image_free};
  if (!image.pixels) return damaged;
  return image;
}

absl::StatusOr<Image> Decode(std::string_view file) {
  COVEY_RETURN_IF_ERROR(CheckNotUtf32(file));
  if (file.starts_with("\xFF\xFE") || file.starts_with("\xFE\xFF")) {  // A text image, saved by an editor.
    std::string text;
    TextDecoder().Append(file, text);
    return Decode(text);
  }
  if (file.starts_with("\xEF\xBB\xBF")) file.remove_prefix(3);
  const bool is_netpbm =
      file.starts_with("P2") || file.starts_with("P3") || file.starts_with("P5") || file.starts_with("P6");
  return is_netpbm ? DecodeNetpbm(file) : DecodeBinaryImage(file);
}

}  // namespace

absl::StatusOr<Image> ReadImage(const std::filesystem::path& path) {
  COVEY_ASSIGN_OR_RETURN(const std::string file, ReadFile(path, kMaxImageBytes));
  absl::StatusOr<Image> image = Decode(file);
  if (!image.ok()) return At(path.string(), image.status());
  return image;
}

}  // namespace covey
