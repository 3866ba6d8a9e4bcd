// Files that last as long as a test.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace covey {

class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  // Returns the file's path.
  std::filesystem::path Write(const std::filesystem::path& name, std::string_view bytes) const;
  // Empty if there is no such file.
  std::string Read(const std::filesystem::path& name) const;

 private:
  std::filesystem::path path_;
};

}  // namespace covey
