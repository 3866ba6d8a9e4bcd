// Fuzz targets whose inputs are scripts of protobuf messages. Each returns the first refusal, and goes on past it.
#pragma once

#include <absl/status/status.h>

#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

// Two robots' links and an operator's requests, decoded and given to a `Coordinator`, whose jobs are run.
absl::Status FuzzServer(std::string_view input);
std::vector<std::string> ServerSeeds();
std::string MutateServerScript(std::string_view input, std::mt19937& random);

// A driver's frames and a server's responses, decoded and given to an `Agent`.
absl::Status FuzzAgent(std::string_view input);
std::vector<std::string> AgentSeeds();
std::string MutateAgentScript(std::string_view input, std::mt19937& random);

// What the server and the agent keep in their databases.
absl::Status FuzzBlobs(std::string_view input);
std::vector<std::string> BlobSeeds();
std::string MutateBlobs(std::string_view input, std::mt19937& random);

}  // namespace covey
