// What an operator's keys or joystick ask for. Each part of a twist is a share of the top speed, from -1 to 1.
#pragma once

#include <string>
#include <string_view>

#include "shared/geometry/pose2.h"

namespace covey {

class Controls {
 public:
  virtual ~Controls() = default;

  // Takes whatever the device has sent. Returns false if the operator has quit.
  virtual bool Read(std::string_view bytes, double time_s) = 0;
  virtual Twist2 Wish(double time_s) const = 0;
};

// A terminal does not say when a key is let go, only that it has ceased to repeat.
class Keys : public Controls {
 public:
  static constexpr const char* kHelp =
      "Hold w s to drive, a d to turn, q e to curve, j l to slide; the arrows work too. Space stops, and x quits.";

  bool Read(std::string_view bytes, double time_s) override;
  Twist2 Wish(double time_s) const override;

 private:
  std::string escape_;  // The start of an arrow's sequence.
  Twist2 wish_;
  double until_s_ = 0;
};

// Linux's joystick events. The sticks count only while a button is held.
class Joystick : public Controls {
 public:
  static constexpr const char* kHelp = "Hold any button, and drive with the left stick. Ctrl-C quits.";

  bool Read(std::string_view bytes, double time_s) override;
  Twist2 Wish(double /*time_s*/) const override { return buttons_ != 0 ? sticks_ : Twist2{}; }

 private:
  std::string partial_;
  Twist2 sticks_;
  uint64_t buttons_ = 0;
};

}  // namespace covey
