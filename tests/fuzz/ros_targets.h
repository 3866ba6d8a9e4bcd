// Fuzz targets for ROS 2's messages and bags.
#pragma once

#include <absl/status/status.h>

#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

// A robot's messages, decoded, converted and given to a `ScanPairer`. It returns the first refusal, and goes on past
// it.
absl::Status FuzzCdr(std::string_view input);
std::vector<std::string> CdrSeeds();

// A SQLite or MCAP file, read to its end for each robot.
absl::Status FuzzBag(std::string_view input);
std::vector<std::string> BagSeeds();

// Writes an awkward number over some bytes, so that all else keeps its place.
std::string MutateInPlace(std::string_view input, std::mt19937& random);

}  // namespace covey
