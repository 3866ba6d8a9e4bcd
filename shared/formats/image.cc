#include "shared/formats/image.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_format.h>
#include <stb_image.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <vector>

#include "shared/formats/files.h"
#include "shared/formats/text_decoder.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMostFileBytes = 1 << 30;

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

absl::StatusOr<Image> DecodeWithStb(std::string_view file) {
  const auto* bytes = reinterpret_cast<const stbi_uc*>(file.data());
  const int size = static_cast<int>(file.size());
  Image image;
  const bool is_known = file.starts_with("\x89PNG") || file.starts_with("\xFF\xD8") || file.starts_with("BM");
  if (!is_known) return absl::InvalidArgumentError("this is no PGM, PPM, PNG, JPEG or BMP image");
  if (stbi_info_from_memory(bytes, size, &image.width, &image.height, &image.channels) != 0) {
    image.height = std::abs(image.height);  // Negative in a BMP that runs from the top.
    COVEY_RETURN_IF_ERROR(CheckSize(image));
    image.pixels = {stbi_load_from_memory(bytes, size, &image.width, &image.height, &image.channels, 0),
                    stbi_image_free};
  }
  if (!image.pixels) return absl::InvalidArgumentError("the image is cut off or damaged");
  return image;
}

absl::StatusOr<Image> Decode(std::string_view file) {
  if (file.starts_with("\xFF\xFE") || file.starts_with("\xFE\xFF")) {  // A text image, saved by an editor.
    std::string text;
    TextDecoder().Append(file, text);
    return Decode(text);
  }
  if (file.starts_with("\xEF\xBB\xBF")) file.remove_prefix(3);
  const bool is_netpbm =
      file.starts_with("P2") || file.starts_with("P3") || file.starts_with("P5") || file.starts_with("P6");
  return is_netpbm ? DecodeNetpbm(file) : DecodeWithStb(file);
}

}  // namespace

absl::StatusOr<Image> ReadImage(const std::filesystem::path& path) {
  COVEY_ASSIGN_OR_RETURN(const std::string file, ReadFile(path, kMostFileBytes));
  absl::StatusOr<Image> image = Decode(file);
  if (!image.ok()) return At(path.string(), image.status());
  return image;
}

}  // namespace covey
