// Standard input or a joystick, read as the bytes come.
#pragma once

#include <absl/status/statusor.h>
#include <termios.h>

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace covey {

class InputDevice {
 public:
  // With no path it is standard input. A terminal gives each key at once, unechoed, for as long as this lives.
  static absl::StatusOr<std::unique_ptr<InputDevice>> Open(const std::filesystem::path& path);

  explicit InputDevice(int descriptor);
  InputDevice(const InputDevice&) = delete;
  InputDevice& operator=(const InputDevice&) = delete;
  ~InputDevice();

  // Whatever comes within `patience`. Nothing at the end of the input, or if the device has gone.
  std::optional<std::string> Read(std::chrono::milliseconds patience) const;

 private:
  int descriptor_;
  std::optional<termios> terminal_;  // As it was.
};

}  // namespace covey
