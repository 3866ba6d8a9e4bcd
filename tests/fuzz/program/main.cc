// covey-fuzz --target=NAME [--seeds=FOLDER] [libFuzzer's arguments]. With no target, it lists them.
#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "shared/formats/files.h"
#include "tests/fuzz/targets.h"

namespace {

const covey::FuzzTarget* chosen = nullptr;

// libFuzzer leaves alone any argument that begins with two dashes.
std::string_view ValueOf(std::string_view flag, std::span<char*> arguments) {
  for (const std::string_view argument : arguments) {
    if (argument.starts_with(flag)) return argument.substr(flag.size());
  }
  return {};
}

}  // namespace

// NOLINTBEGIN(readability-non-const-parameter,concurrency-mt-unsafe): libFuzzer sets the forms, and has no threads yet.
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t max_size);

extern "C" int LLVMFuzzerInitialize(int* count, char*** values) {
  const std::span arguments(*values, *count);
  const std::string_view name = ValueOf("--target=", arguments);
  for (const covey::FuzzTarget& target : covey::FuzzTargets()) {
    if (target.name == name) chosen = &target;
  }
  if (chosen == nullptr) {
    for (const covey::FuzzTarget& target : covey::FuzzTargets()) std::cout << target.name << '\n';
    std::exit(name.empty() ? 0 : 2);
  }
  const std::filesystem::path folder = ValueOf("--seeds=", arguments);
  if (folder.empty()) return 0;
  int index = 0;
  for (const std::string& seed : chosen->seeds()) {
    const absl::Status written = covey::WriteFile(folder / ("seed-" + std::to_string(++index)), seed);
    if (written.ok()) continue;
    std::cerr << written.message() << '\n';
    std::exit(1);
  }
  return 0;
}
// NOLINTEND(readability-non-const-parameter,concurrency-mt-unsafe)

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  covey::RunChecked(*chosen, {reinterpret_cast<const char*>(data), size}).IgnoreError();
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size, unsigned seed) {
  std::mt19937 random(seed);
  if (chosen->mutate == nullptr || random() % 3 == 0) return LLVMFuzzerMutate(data, size, max_size);
  char* const bytes = reinterpret_cast<char*>(data);
  return chosen->mutate({bytes, size}, random).copy(bytes, max_size);
}
