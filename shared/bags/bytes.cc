#include "shared/bags/bytes.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "shared/formats/files.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<BinaryFile> BinaryFile::Open(const std::filesystem::path& path) {
  COVEY_ASSIGN_OR_RETURN(const int descriptor, OpenToRead(path));
  BinaryFile file;
  file.path_ = path;
  file.descriptor_ = {new int(descriptor), [](const int* held) { close(*std::unique_ptr<const int>(held)); }};
  struct stat facts{};
  if (fstat(descriptor, &facts) == 0) file.size_ = facts.st_size;
  return file;
}

std::string BinaryFile::Read(uint64_t offset, uint64_t bytes) const {
  std::string text(offset < size_ ? std::min(bytes, size_ - offset) : 0, '\0');
  size_t done = 0;
  while (done < text.size()) {
    const ssize_t got = pread(*descriptor_, &text[done], text.size() - done, static_cast<off_t>(offset + done));
    if (got <= 0) break;
    done += got;
  }
  text.resize(done);
  return text;
}

}  // namespace covey
