// What every fuzz target needs: a file to read, and a way to fail.
#pragma once

#include <filesystem>
#include <string_view>

namespace covey {

// Throws unless `kept`. That ends a fuzzer, which saves the input, and fails a test.
void Promise(bool kept, std::string_view promise);

// A path in a folder that lasts as long as the process.
std::filesystem::path FuzzPath(std::string_view name);

// Writes `bytes` there, and returns the path.
std::filesystem::path AsFile(std::string_view bytes, std::string_view name = "input");

}  // namespace covey
