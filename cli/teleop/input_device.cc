#include "cli/teleop/input_device.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "shared/formats/files.h"

namespace covey {

absl::StatusOr<std::unique_ptr<InputDevice>> InputDevice::Open(const std::filesystem::path& path) {
  const int descriptor = path.empty() ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return FileError(path, "cannot be opened", errno);
  return std::make_unique<InputDevice>(descriptor);
}

InputDevice::InputDevice(int descriptor) : descriptor_(descriptor) {
  termios modes{};
  if (tcgetattr(descriptor_, &modes) != 0) return;
  terminal_ = modes;
  modes.c_lflag &= ~(ICANON | ECHO);
  tcsetattr(descriptor_, TCSANOW, &modes);
}

InputDevice::~InputDevice() {
  if (terminal_) tcsetattr(descriptor_, TCSAFLUSH, &*terminal_);
  if (descriptor_ != STDIN_FILENO) close(descriptor_);
}

std::optional<std::string> InputDevice::Read(std::chrono::milliseconds patience) const {
  pollfd ready{.fd = descriptor_, .events = POLLIN};
  if (poll(&ready, 1, static_cast<int>(patience.count())) <= 0) return "";
  std::array<char, 1024> bytes{};
  const ssize_t count = read(descriptor_, bytes.data(), bytes.size());
  if (count <= 0) return std::nullopt;
  return std::string(bytes.data(), count);
}

}  // namespace covey
