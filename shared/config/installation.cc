#include "shared/config/installation.h"

#include <absl/strings/str_join.h>
#include <unistd.h>

#include <set>

namespace covey {
namespace {

namespace fs = std::filesystem;

// The folder that holds bin/ and share/.
fs::path Prefix() {
  std::error_code ignored;
  return fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
}

}  // namespace

absl::StatusOr<fs::path> FindConfig(std::string_view kind, const std::string& name_or_path) {
  fs::path path = name_or_path;
  std::error_code ignored;
  // What is plainly a path is left for its reader to complain of.
  if (path.has_parent_path() || path.has_extension() || fs::is_regular_file(path, ignored)) return path;
  const fs::path folder = Prefix() / "share/covey" / kind;
  std::set<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().extension() == ".yaml") names.insert(entry.path().stem());
  }
  if (names.contains(name_or_path)) return folder / (name_or_path + ".yaml");
  const std::string built_in = "the built-in " + std::string(kind);
  const std::string advice = names.empty() ? built_in + " are missing from " + folder.string()
                                           : built_in + " are " + absl::StrJoin(names, ", ");
  return absl::NotFoundError('"' + name_or_path + "\" is not a file, and " + advice);
}

absl::StatusOr<fs::path> FindProgram(std::string_view name) {
  std::error_code ignored;
  const fs::path beside = fs::read_symlink("/proc/self/exe", ignored).parent_path() / name;
  for (const fs::path& path : {beside, Prefix() / "bin" / name}) {
    if (access(path.c_str(), X_OK) == 0) return path;
  }
  return absl::FailedPreconditionError(beside.string() + " is missing; build or install all of covey's programs");
}

}  // namespace covey
