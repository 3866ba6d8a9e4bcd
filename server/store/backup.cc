#include "server/store/backup.h"

#include <absl/cleanup/cleanup.h>
#include <absl/strings/str_replace.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>

#include "server/store/schema.h"
#include "shared/formats/files.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::Status NameIsTaken(const std::filesystem::path& copy) {
  return absl::InvalidArgumentError(copy.string() + ": exists already; give another name, or --replace");
}

absl::Status CheckDestination(const std::filesystem::path& file, const std::filesystem::path& copy, bool replace) {
  std::error_code error;
  const auto refuse = [&](const char* why) { return absl::InvalidArgumentError(copy.string() + why); };
  if (!copy.has_filename() || std::filesystem::is_directory(copy, error)) return refuse(": is a folder; name a file");
  if (std::filesystem::equivalent(file, copy, error)) return refuse(": is the database itself; give another name");
  if (copy.string().ends_with("-wal") || copy.string().ends_with("-shm") || copy.string().ends_with("-journal")) {
    return refuse(": is a name that SQLite uses for its own files; give another");
  }
  const bool exists = std::filesystem::exists(std::filesystem::symlink_status(copy, error));
  if (exists && !replace) return NameIsTaken(copy);
  // SQLite would apply that log to the copy.
  if (std::filesystem::exists(LogOf(copy), error)) {
    return refuse(": has a -wal file beside it, so a server has it or was killed with it; give another name");
  }
  return exists ? At("will not replace", Database::OpenToRead(copy, ServerSchema()).status()) : absl::OkStatus();
}

absl::Status GiveName(const std::string& from, const std::filesystem::path& to, bool replace) {
  int result = renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), replace ? 0 : RENAME_NOREPLACE);
  if (result != 0 && errno == EINVAL) result = link(from.c_str(), to.c_str());  // NFS has no such rename.
  if (result != 0) return errno == EEXIST ? NameIsTaken(to) : FileError(to, "cannot write", errno);
  const int folder = open(to.has_parent_path() ? to.parent_path().c_str() : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder >= 0) {
    fsync(folder);
    close(folder);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Inspection> BackUpDatabase(const std::filesystem::path& file, const std::filesystem::path& copy,
                                          bool replace) {
  COVEY_ASSIGN_OR_RETURN(std::optional<Database> source, Database::OpenToRead(file, ServerSchema()));
  COVEY_RETURN_IF_ERROR(CheckDestination(file, copy, replace));
  if (copy.has_parent_path()) COVEY_RETURN_IF_ERROR(MakeFolder(copy.parent_path()));
  // With a folder before it, no name can mean a URI.
  std::string partial = (std::filesystem::path(".") / copy).string() + ".partial-XXXXXX";
  const int descriptor = mkostemp(partial.data(), O_CLOEXEC);
  if (descriptor < 0) return FileError(copy, "cannot write", errno);
  const absl::Cleanup remove_partial = [&] {
    close(descriptor);
    unlink(partial.c_str());
  };
  COVEY_RETURN_IF_ERROR(At("cannot back up to " + copy.string(), source->Execute("VACUUM INTO ?", {partial})));
  source.reset();
  if (struct stat about{}; stat(file.c_str(), &about) == 0) fchmod(descriptor, (about.st_mode & 0666) | 0600);
  if (fsync(descriptor) != 0) return FileError(copy, "cannot write", errno);

  COVEY_ASSIGN_OR_RETURN(Inspection found, InspectDatabase(partial));
  if (!found.damage.empty()) {
    return absl::DataLossError("no backup was made: " +
                               absl::StrReplaceAll(found.damage.front(), {{partial, file.string()}}));
  }
  COVEY_RETURN_IF_ERROR(GiveName(partial, copy, replace));
  return found;
}

}  // namespace covey
