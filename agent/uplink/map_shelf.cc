#include "agent/uplink/map_shelf.h"

#include <absl/strings/str_cat.h>

#include "shared/config/terminal.h"
#include "shared/formats/files.h"
#include "shared/rpc/encoding.h"
#include "shared/rpc/limits.h"

namespace covey {
namespace {

constexpr const char* kMapFile = "map.pb";

}  // namespace

MapNews ReadKeptMap(const std::filesystem::path& folder) {
  std::error_code ignored;
  if (!std::filesystem::exists(folder / kMapFile, ignored)) return {};
  const absl::StatusOr<std::string> bytes = ReadFile(folder / kMapFile, kMaxResponseBytes);
  const absl::StatusOr<MapNews> news = bytes.ok() ? DecodeMapNews(*bytes) : bytes.status();
  if (news.ok() && news->digest == DigestOf(news->map.get())) return *news;
  PrintWarning(absl::StrCat((folder / kMapFile).string(), " is damaged; the map will come from the server"));
  return {};
}

void KeepMap(const std::filesystem::path& folder, const MapNews& news) {
  const absl::Status written = WriteFile(folder / kMapFile, Encode(news));
  if (!written.ok()) PrintWarning(absl::StrCat("the saved map is not kept for the next boot: ", written.message()));
}

}  // namespace covey
