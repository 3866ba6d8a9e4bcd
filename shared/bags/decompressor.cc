#include "shared/bags/decompressor.h"

#include <absl/strings/str_cat.h>
#include <lz4frame.h>
#include <zstd.h>

#include <algorithm>

#include "shared/ros/limits.h"

namespace covey {

absl::Status CheckExpansion(uint64_t bytes, uint64_t stored_bytes) {
  if (bytes <= kFreeBagExpansionBytes || bytes / kMaxBagExpansion <= stored_bytes) return absl::OkStatus();
  return absl::OutOfRangeError(absl::StrCat("decompresses to over the limit of ", kMaxBagExpansion, " times its size"));
}

Decompressor::Decompressor(Codec codec) : codec_(codec) {
  if (codec == Codec::kZstd) {
    context_ = std::shared_ptr<ZSTD_DCtx>(ZSTD_createDCtx(), ZSTD_freeDCtx);
  } else {
    LZ4F_dctx* context = nullptr;
    LZ4F_createDecompressionContext(&context, LZ4F_VERSION);
    context_ = std::shared_ptr<LZ4F_dctx>(context, LZ4F_freeDecompressionContext);
  }
}

absl::Status Decompressor::Append(std::string_view input, size_t max_bytes, std::string& output) {
  constexpr size_t kStepBytes = 128 << 10;
  for (int64_t filled = 1; filled > 0 || !input.empty();) {
    const size_t before = output.size();
    output.resize(before + kStepBytes);
    filled = Step(input, &output[before], kStepBytes);
    output.resize(before + std::max<int64_t>(filled, 0));
    if (filled < 0) return absl::DataLossError("its compression is damaged");
    if (output.size() > max_bytes) {
      return absl::OutOfRangeError(absl::StrCat("decompresses to over the limit of ", max_bytes >> 20, " MiB at once"));
    }
  }
  return absl::OkStatus();
}

int64_t Decompressor::Step(std::string_view& input, char* space, size_t size) {
  if (codec_ == Codec::kZstd) {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{space, size, 0};
    if (ZSTD_isError(ZSTD_decompressStream(static_cast<ZSTD_DCtx*>(context_.get()), &to, &from))) return -1;
    input.remove_prefix(from.pos);
    return static_cast<int64_t>(to.pos);
  }
  size_t taken = input.size();
  auto* const context = static_cast<LZ4F_dctx*>(context_.get());
  if (LZ4F_isError(LZ4F_decompress(context, space, &size, input.data(), &taken, nullptr))) return -1;
  input.remove_prefix(taken);
  return static_cast<int64_t>(size);
}

}  // namespace covey
