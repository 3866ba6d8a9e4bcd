// Reading images by what they hold, whatever their names say: PGM and PPM (text or binary), PNG, JPEG and BMP.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <filesystem>
#include <memory>

namespace covey {

struct Image {
  static constexpr int64_t kMostPixels = 250'000'000;

  int width = 0;
  int height = 0;
  int channels = 1;                       // Grey, grey and alpha, RGB or RGBA.
  std::shared_ptr<const uint8_t> pixels;  // Row after row from the top, 0 to 255 in each channel.

  const uint8_t* At(int column, int row) const {
    return pixels.get() + (static_cast<size_t>(row) * width + column) * channels;
  }
};

absl::StatusOr<Image> ReadImage(const std::filesystem::path& path);

}  // namespace covey
