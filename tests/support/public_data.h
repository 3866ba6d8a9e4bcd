// The public maps and logs that some tests read.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>

namespace covey {

// Skips its tests unless $COVEY_DATA_DIR names a folder.
class PublicDataTest : public testing::Test {
 protected:
  void SetUp() override {
    const char* folder = std::getenv("COVEY_DATA_DIR");
    if (folder == nullptr || !std::filesystem::is_directory(folder)) GTEST_SKIP() << "COVEY_DATA_DIR names no folder";
    folder_ = folder;
  }

  std::filesystem::path Data(const std::filesystem::path& name) const { return folder_ / name; }

 private:
  std::filesystem::path folder_;
};

}  // namespace covey
