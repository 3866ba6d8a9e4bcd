#include "tests/fuzz/harness.h"

#include <stdexcept>
#include <string>

#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

const ScratchFolder& FuzzFolder() {
  static const ScratchFolder folder;
  return folder;
}

}  // namespace

void Promise(bool kept, std::string_view promise) {
  if (!kept) throw std::logic_error("broken promise: " + std::string(promise));
}

std::filesystem::path FuzzPath(std::string_view name) { return FuzzFolder() / name; }

std::filesystem::path AsFile(std::string_view bytes, std::string_view name) {
  std::filesystem::remove(FuzzPath(name));  // Some file systems flush a file that is written over.
  return FuzzFolder().Write(name, bytes);
}

}  // namespace covey
