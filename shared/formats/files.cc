#include "shared/formats/files.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <system_error>

#include "shared/formats/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// Returns zero, or the system's error.
int WriteAndClose(int file, std::string_view bytes) {
  int error = 0;
  while (!bytes.empty() && error == 0) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno != EINTR) {
      error = errno;
    }
  }
  if (error == 0 && fsync(file) != 0 && errno != EINVAL) error = errno;
  if (close(file) != 0 && error == 0) error = errno;
  return error;
}

// Whether a pipe has been written to or has a writer, within `kPipePatience`. It takes nothing out of it.
bool AwaitWriter(int pipe) {
  pollfd wanted{.fd = pipe, .events = POLLIN};
  if (poll(&wanted, 1, static_cast<int>(std::chrono::milliseconds(kPipePatience).count())) != 0) return true;
  std::array<int, 2> spare{};
  if (pipe2(spare.data(), O_CLOEXEC) != 0) return true;
  const bool has_writer = tee(pipe, spare[1], 1, SPLICE_F_NONBLOCK) != 0;  // A silent writer gives EAGAIN.
  for (const int end : spare) close(end);
  return has_writer;
}

absl::Status CheckNoDevice(const std::filesystem::path& path, const struct stat& facts) {
  struct stat null{};
  const bool is_null = S_ISCHR(facts.st_mode) && stat("/dev/null", &null) == 0 && facts.st_rdev == null.st_rdev;
  if (S_ISREG(facts.st_mode) || S_ISFIFO(facts.st_mode) || is_null) return absl::OkStatus();
  if (S_ISDIR(facts.st_mode)) return FileError(path, "cannot be read", EISDIR);
  return absl::InvalidArgumentError(path.string() + ": is a device or a socket; name a file");
}

}  // namespace

absl::Status FileError(const std::filesystem::path& path, std::string_view what, int error) {
  const bool machine_failed = error == ENOSPC || error == EDQUOT || error == EIO || error == EFBIG || error == EMFILE;
  const absl::StatusCode code = machine_failed    ? absl::StatusCode::kUnavailable
                                : error == ENOENT ? absl::StatusCode::kNotFound
                                                  : absl::StatusCode::kInvalidArgument;
  return {code, path.string() + ": " + std::string(what) + ": " + std::generic_category().message(error)};
}

absl::StatusOr<int> OpenToRead(const std::filesystem::path& path) {
  struct stat facts{};
  if (stat(path.c_str(), &facts) != 0) return FileError(path, "cannot be read", errno);
  COVEY_RETURN_IF_ERROR(CheckNoDevice(path, facts));  // Merely to open a serial port may reset what is on it.
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) return FileError(path, "cannot be read", errno);
  if (S_ISFIFO(facts.st_mode) && !AwaitWriter(file)) {
    close(file);
    return absl::InvalidArgumentError(path.string() + ": is a pipe that nothing has opened to write within " +
                                      std::to_string(kPipePatience.count()) + " s; start its writer, or name a file");
  }
  fcntl(file, F_SETFL, 0);
  return file;
}

absl::StatusOr<std::string> ReadFile(const std::filesystem::path& path, size_t max_bytes) {
  const auto too_large = [&] {
    return absl::InvalidArgumentError(path.string() + ": is over the limit of " + std::to_string(max_bytes) + " bytes");
  };
  std::error_code unsized;
  if (std::filesystem::file_size(path, unsized) > max_bytes && !unsized) return too_large();
  COVEY_ASSIGN_OR_RETURN(const int file, OpenToRead(path));
  std::string bytes;
  std::array<char, 1 << 16> block{};
  int error = 0;
  while (bytes.size() <= max_bytes && error == 0) {
    const ssize_t count = read(file, block.data(), block.size());
    if (count == 0) break;
    if (count > 0) bytes.append(block.data(), count);
    if (count < 0 && errno != EINTR) error = errno;
  }
  close(file);
  if (error != 0) return FileError(path, "cannot be read", error);
  if (bytes.size() > max_bytes) return too_large();
  return bytes;
}

absl::Status MakeFolder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) return FileError(folder, "cannot be made a folder", error.value());
  if (access(folder.c_str(), W_OK | X_OK) != 0) return FileError(folder, "cannot be written to", errno);
  return absl::OkStatus();
}

absl::Status WriteFile(const std::filesystem::path& path, std::string_view bytes) {
  static std::atomic<int> drafts = 0;
  if (path.has_parent_path()) COVEY_RETURN_IF_ERROR(MakeFolder(path.parent_path()));
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) {
    return absl::InvalidArgumentError(path.string() + ": is a device or a pipe; name a file");
  }
  const std::filesystem::path draft =
      path.parent_path() / (".covey-draft-" + std::to_string(getpid()) + "-" + std::to_string(drafts++));
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
  if (file < 0) return FileError(path, "cannot be written", errno);
  int error = WriteAndClose(file, bytes);
  if (error == 0 && rename(draft.c_str(), path.c_str()) != 0) error = errno;
  if (error == 0) return absl::OkStatus();
  unlink(draft.c_str());
  return FileError(path, "cannot be written", error);
}

}  // namespace covey
