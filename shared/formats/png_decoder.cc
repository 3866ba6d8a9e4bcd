#include "shared/formats/png_decoder.h"

#include <png.h>

#include <csetjmp>
#include <vector>

namespace covey {
namespace {

// libpng reports an error by a long jump, so whatever has a destructor lives here and not in `Decode`.
class PngDecoder {
 public:
  explicit PngDecoder(std::string_view file) : rest_(file) {}
  PngDecoder(const PngDecoder&) = delete;
  PngDecoder& operator=(const PngDecoder&) = delete;
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

  bool Decode(Image& image, std::vector<uint8_t>& samples) {
    if (info_ == nullptr) return false;
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_set_read_fn(png_, &rest_, Take);
    png_set_user_limits(png_, Image::kMostPixels, Image::kMostPixels);
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);  // Text and colour profiles.
    png_read_info(png_, info_);
    png_set_expand(png_);
    png_set_strip_16(png_);
    const int passes = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    image.width = static_cast<int>(png_get_image_width(png_, info_));
    image.height = static_cast<int>(png_get_image_height(png_, info_));
    image.channels = png_get_channels(png_, info_);
    const size_t row_bytes = png_get_rowbytes(png_, info_);
    samples.resize(row_bytes * image.height);
    for (int row = 0; row < passes * image.height; ++row) {
      png_read_row(png_, &samples[row % image.height * row_bytes], nullptr);
    }
    return true;
  }

 private:
  static void Take(png_struct* png, png_byte* bytes, size_t count) {
    std::string_view& rest = *static_cast<std::string_view*>(png_get_io_ptr(png));
    if (rest.size() < count) png_longjmp(png, 1);
    rest.remove_prefix(rest.copy(reinterpret_cast<char*>(bytes), count));
  }

  std::string_view rest_;
  png_struct* png_ = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr, [](png_struct* png, const char*) { png_longjmp(png, 1); },
      [](png_struct*, const char*) {});
  png_info* info_ = png_create_info_struct(png_);
};

}  // namespace

absl::StatusOr<Image> DecodePng(std::string_view file) {
  Image image;
  const auto samples = std::make_shared<std::vector<uint8_t>>();
  if (!PngDecoder(file).Decode(image, *samples)) return absl::InvalidArgumentError("the image is cut off or damaged");
  image.pixels = {samples, samples->data()};
  return image;
}

}  // namespace covey
