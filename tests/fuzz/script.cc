#include "tests/fuzz/script.h"

#include <google/protobuf/stubs/logging.h>

#include <algorithm>

#include "tests/fuzz/mutations.h"

namespace covey {
namespace {

constexpr size_t kLongestScriptLine = 0xFFFF;

void MutateLine(ScriptLine& line, ScriptKinds kinds, uint32_t seed) {
  const std::unique_ptr<google::protobuf::Message> message = MessageOf(line, kinds);
  if (!message) return;
  std::mt19937 random(seed);
  MutateMessage(*message, random);
  line.bytes = message->SerializeAsString();
}

}  // namespace

std::vector<ScriptLine> ReadScript(std::string_view input, ScriptKinds kinds) {
  std::vector<ScriptLine> lines;
  while (input.size() >= 3) {
    const auto byte = [&](size_t index) -> size_t { return static_cast<uint8_t>(input[index]); };
    lines.push_back({byte(0) % kinds.size(), std::string(input.substr(3, byte(1) | byte(2) << 8))});
    input.remove_prefix(3 + lines.back().bytes.size());
  }
  return lines;
}

std::string WriteScript(std::span<const ScriptLine> lines) {
  std::string script;
  for (const auto& [kind, bytes] : lines) {
    if (bytes.size() > kLongestScriptLine) continue;
    for (const size_t byte : {kind, bytes.size(), bytes.size() >> 8}) script += static_cast<char>(byte);
    script += bytes;
  }
  return script;
}

std::unique_ptr<google::protobuf::Message> MessageOf(const ScriptLine& line, ScriptKinds kinds) {
  const google::protobuf::LogSilencer quiet;
  std::unique_ptr<google::protobuf::Message> message(kinds[line.kind]->New());
  return message->ParseFromString(line.bytes) ? std::move(message) : nullptr;
}

std::string MutateScript(std::string_view input, ScriptKinds kinds, std::mt19937& random) {
  std::vector<ScriptLine> lines = ReadScript(input, kinds);
  if (lines.empty()) lines.emplace_back();
  const auto anywhere = [&] { return lines.begin() + static_cast<int>(random() % lines.size()); };
  // By kind first, so that a rare request changes as often as the many frames round it.
  const size_t kind = random() % 2 == 0 ? random() % kinds.size() : kinds.size();
  auto line = std::ranges::find(lines, kind, &ScriptLine::kind);
  if (line == lines.end()) line = anywhere();
  const uint32_t seed = random();
  switch (random() % 12) {
    case 0:
      lines.erase(line);
      break;
    case 1:
      lines.insert(anywhere(), ScriptLine(*line));
      break;
    case 2:
      std::iter_swap(line, anywhere());
      break;
    case 3:
      MutateLine(*lines.insert(line, {.kind = random() % kinds.size()}), kinds, seed);
      break;
    case 4:
    case 5:
      for (auto later = line; later != lines.end(); ++later) {
        if (later->kind == line->kind) MutateLine(*later, kinds, seed);
      }
      break;
    default:
      MutateLine(*line, kinds, seed);
  }
  return WriteScript(lines);
}

}  // namespace covey
