// Seeded changes to an input.
#pragma once

#include <random>
#include <string>
#include <string_view>

namespace google::protobuf {
class Message;
}  // namespace google::protobuf

namespace covey {

// Flips, sets, cuts or repeats some bytes.
std::string MutateBytes(std::string_view input, std::mt19937& random);

// Puts an awkward value in place of one word of a text, or repeats or drops a line.
std::string MutateWords(std::string_view input, std::mt19937& random);

// Sets, clears or repeats one field, at any depth. Numbers tend to the limits of the protocol.
void MutateMessage(google::protobuf::Message& message, std::mt19937& random);

}  // namespace covey
