#include "cli/teleop/controls.h"

#include <linux/joystick.h>

#include <cctype>
#include <cmath>
#include <cstring>

namespace covey {
namespace {

// A held key begins to repeat after about half a second, and then repeats fast.
constexpr double kFirstPressS = 0.7;
constexpr double kRepeatS = 0.25;

Twist2 WishOf(char key) {
  switch (key) {
    case 'w':
      return {.vx = 1};
    case 's':
      return {.vx = -1};
    case 'a':
      return {.wz = 1};
    case 'd':
      return {.wz = -1};
    case 'q':
      return {.vx = 1, .wz = 1};
    case 'e':
      return {.vx = 1, .wz = -1};
    case 'j':
      return {.vy = 1};
    case 'l':
      return {.vy = -1};
    default:
      return {};
  }
}

}  // namespace

bool Keys::Read(std::string_view bytes, double time_s) {
  constexpr char kEndOfInput = 4;
  for (char key : bytes) {
    if (key == '\n') continue;
    if (key == '\x1b' || (escape_.size() == 1 && (key == '[' || key == 'O'))) {
      escape_ = key == '\x1b' ? std::string(1, key) : escape_ + key;
      continue;
    }
    if (escape_.size() == 2) key = key >= 'A' && key <= 'D' ? "wsda"[key - 'A'] : ' ';
    escape_.clear();
    key = static_cast<char>(std::tolower(static_cast<unsigned char>(key)));
    if (key == 'x' || key == kEndOfInput) return false;
    const Twist2 wish = WishOf(key);
    const bool repeats = time_s < until_s_ && wish.vx == wish_.vx && wish.vy == wish_.vy && wish.wz == wish_.wz;
    wish_ = wish;
    until_s_ = time_s + (repeats ? kRepeatS : kFirstPressS);
  }
  return true;
}

Twist2 Keys::Wish(double time_s) const { return time_s < until_s_ ? wish_ : Twist2{}; }

bool Joystick::Read(std::string_view bytes, double /*time_s*/) {
  constexpr double kFullScale = 32768;
  constexpr double kDeadBand = 0.1;
  for (partial_ += bytes; partial_.size() >= sizeof(js_event); partial_.erase(0, sizeof(js_event))) {
    js_event event{};
    std::memcpy(&event, partial_.data(), sizeof(event));
    const uint64_t bit = uint64_t{1} << (event.number % 64);
    // A button that was down before anybody asked is stuck.
    if (event.type == JS_EVENT_BUTTON) buttons_ = event.value != 0 ? buttons_ | bit : buttons_ & ~bit;
    if ((event.type & JS_EVENT_AXIS) == 0) continue;
    const double share = std::abs(event.value) < kDeadBand * kFullScale ? 0 : -event.value / kFullScale;
    if (event.number == 0) sticks_.wz = share;
    if (event.number == 1) sticks_.vx = share;
    if (event.number == 3) sticks_.vy = share;
  }
  return true;
}

}  // namespace covey
