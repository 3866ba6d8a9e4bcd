#include "tests/support/packing.h"

#include <archive.h>
#include <archive_entry.h>

namespace covey {

std::string Packed(std::string_view text, Packing packing) {
  std::string bytes(text.size() + 1000, '\0');
  size_t used = 0;
  archive* out = archive_write_new();
  if (packing == Packing::kGzip) archive_write_add_filter_gzip(out);
  if (packing == Packing::kBzip2) archive_write_add_filter_bzip2(out);
  if (packing == Packing::kXz) archive_write_add_filter_xz(out);
  archive_write_set_filter_option(out, "gzip", "timestamp", nullptr);
  archive_write_set_format_raw(out);
  archive_write_open_memory(out, bytes.data(), bytes.size(), &used);
  archive_entry* entry = archive_entry_new();
  archive_entry_set_filetype(entry, AE_IFREG);
  archive_write_header(out, entry);
  archive_write_data(out, text.data(), text.size());
  archive_entry_free(entry);
  archive_write_free(out);
  bytes.resize(used);
  return bytes;
}

}  // namespace covey
