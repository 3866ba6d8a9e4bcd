#include "agent/ros2/dds_bytes.h"

#include <dds/ddsi/ddsi_serdata.h>
#include <dds/ddsi/q_radmin.h>

#include <cstring>
#include <span>

#include "shared/ros/limits.h"

namespace covey {
namespace {

struct Sample : ddsi_serdata {
  std::string bytes;  // Padded to a multiple of four, since Cyclone reads that far.
};

const std::string& BytesOf(const ddsi_serdata* data) { return static_cast<const Sample*>(data)->bytes; }

// ROS's topics have no keys, so every sample is of one instance.
Sample* NewSample(const ddsi_sertype* type, ddsi_serdata_kind kind, size_t size) {
  auto* const sample = new Sample{};
  ddsi_serdata_init(sample, type, kind);
  sample->hash = type->serdata_basehash;
  sample->bytes.resize((size + 3) / 4 * 4);
  return sample;
}

// Fragments are in order, and may overlap.
ddsi_serdata* FromFragments(const ddsi_sertype* type, ddsi_serdata_kind kind, const nn_rdata* fragment, size_t size) {
  if (size > kMaxRosMessageBytes) return nullptr;
  Sample* const sample = NewSample(type, kind, size);
  for (; fragment != nullptr && fragment->min < size; fragment = fragment->nextfrag) {
    const unsigned char* const payload = NN_RMSG_PAYLOADOFF(fragment->rmsg, NN_RDATA_PAYLOAD_OFF(fragment));
    std::memcpy(&sample->bytes[fragment->min], payload, std::min<size_t>(fragment->maxp1, size) - fragment->min);
  }
  return sample;
}

ddsi_serdata* FromPieces(const ddsi_sertype* type, ddsi_serdata_kind kind, ddsrt_msg_iovlen_t count,
                         const ddsrt_iovec_t* pieces, size_t size) {
  Sample* const sample = NewSample(type, kind, size);
  size_t done = 0;
  for (const ddsrt_iovec_t& piece : std::span(pieces, count)) {
    const size_t bytes = std::min(piece.iov_len, size - done);
    std::memcpy(&sample->bytes[done], piece.iov_base, bytes);
    done += bytes;
  }
  return sample;
}

ddsi_serdata* FromString(const ddsi_sertype* type, ddsi_serdata_kind kind, const void* text) {
  const std::string_view bytes =
      kind == SDK_DATA ? *static_cast<const std::string*>(text) : std::string_view("\0\1\0\0", 4);
  Sample* const sample = NewSample(type, kind, bytes.size());
  bytes.copy(sample->bytes.data(), bytes.size());
  return sample;
}

ddsi_serdata* Lend(const ddsi_serdata* data, size_t offset, size_t size, ddsrt_iovec_t* piece) {
  *piece = {const_cast<char*>(BytesOf(data).data()) + offset, size};
  return ddsi_serdata_ref(data);
}

bool ToString(const ddsi_serdata* data, void* text, void** /*space*/, void* /*end*/) {
  *static_cast<std::string*>(text) = BytesOf(data);
  return true;
}

ddsi_serdata* KeyOf(const ddsi_serdata* data) {
  Sample* const key = NewSample(data->type, SDK_KEY, 0);
  key->type = nullptr;
  return key;
}

const ddsi_serdata_ops kSampleOperations = {
    .eqkey = [](auto...) { return true; },
    .get_size = [](const ddsi_serdata* data) { return static_cast<uint32_t>(BytesOf(data).size()); },
    .from_ser = FromFragments,
    .from_ser_iov = FromPieces,
    .from_keyhash = [](const ddsi_sertype* type, auto) -> ddsi_serdata* { return NewSample(type, SDK_KEY, 0); },
    .from_sample = FromString,
    .to_ser = [](const ddsi_serdata* data, size_t offset, size_t size,
                 void* out) { BytesOf(data).copy(static_cast<char*>(out), size, offset); },
    .to_ser_ref = Lend,
    .to_ser_unref = [](ddsi_serdata* data, auto) { ddsi_serdata_unref(data); },
    .to_sample = ToString,
    .to_untyped = KeyOf,
    .untyped_to_sample = [](auto...) { return true; },
    .free = [](ddsi_serdata* data) { delete static_cast<Sample*>(data); },
    .print = [](auto, auto, char* text, size_t) -> size_t { return *text = 0; },
    .get_keyhash = [](auto, ddsi_keyhash* hash, bool) { *hash = {}; },
};

// Callers bring their own strings, so Cyclone never makes or frees one.
const ddsi_sertype_ops kTypeOperations = {
    .version = ddsi_sertype_v0,
    .free = FreeBytesType,
    .zero_samples = [](auto...) {},
    .realloc_samples = [](auto...) {},
    .free_samples = [](auto...) {},
    .equal = [](auto...) { return true; },
    .hash = [](auto...) { return 0U; },
};

}  // namespace

ddsi_sertype* MakeBytesType(const std::string& dds_type_name) {
  auto* const type = new ddsi_sertype{};
  ddsi_sertype_init_flags(type, dds_type_name.c_str(), &kTypeOperations, &kSampleOperations,
                          DDSI_SERTYPE_FLAG_TOPICKIND_NO_KEY);
  type->allowed_data_representation = DDS_DATA_REPRESENTATION_FLAG_XCDR1;
  return type;
}

void FreeBytesType(ddsi_sertype* type) {
  ddsi_sertype_fini(type);
  delete type;
}

}  // namespace covey
