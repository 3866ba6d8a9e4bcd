// Several protobuf messages as one input. Each is a byte for its kind, two for its length, and its encoding.
#pragma once

#include <google/protobuf/message.h>

#include <cstdint>
#include <memory>
#include <random>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

// An empty message of each kind. A type may be there twice, such as once for each robot's link.
using ScriptKinds = std::span<const google::protobuf::Message* const>;

struct ScriptLine {
  size_t kind = 0;
  std::string bytes;
};

// Any bytes are a script.
std::vector<ScriptLine> ReadScript(std::string_view input, ScriptKinds kinds);
std::string WriteScript(std::span<const ScriptLine> lines);

// Null if the bytes are no such message.
std::unique_ptr<google::protobuf::Message> MessageOf(const ScriptLine& line, ScriptKinds kinds);

// Changes a field in one message or in all of a kind from there on, or drops, repeats, moves or adds a message.
std::string MutateScript(std::string_view input, ScriptKinds kinds, std::mt19937& random);

}  // namespace covey
