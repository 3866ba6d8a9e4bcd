#include "cli/teleop/controls.h"

#include <gtest/gtest.h>
#include <linux/joystick.h>

namespace covey {
namespace {

std::string EventOf(uint8_t type, uint8_t number, int16_t value) {
  const js_event event{0, value, type, number};
  return {reinterpret_cast<const char*>(&event), sizeof(event)};
}

TEST(Keys, CountOnlyWhileTheyRepeat) {
  Keys keys;
  keys.Read("w", 0);
  EXPECT_EQ(keys.Wish(0.6).vx, 1);
  keys.Read("W", 0.6);
  EXPECT_EQ(keys.Wish(0.8).vx, 1);
  EXPECT_EQ(keys.Wish(0.9).vx, 0);
}

TEST(Keys, ReadAnArrowThatComesInPiecesAndStopAtAnyOtherKey) {
  Keys keys;
  keys.Read("\x1b[", 0);
  keys.Read("D", 0);
  EXPECT_EQ(keys.Wish(0).wz, 1);
  EXPECT_TRUE(keys.Read(" ", 0));
  EXPECT_EQ(keys.Wish(0).wz, 0);
  EXPECT_FALSE(keys.Read("x", 0));
}

TEST(Joystick, DrivesOnlyWhileAButtonIsHeld) {
  Joystick stick;
  stick.Read(EventOf(JS_EVENT_AXIS, 1, -16384) + EventOf(JS_EVENT_BUTTON | JS_EVENT_INIT, 7, 1), 0);
  EXPECT_EQ(stick.Wish(0).vx, 0);
  stick.Read(EventOf(JS_EVENT_BUTTON, 4, 1), 0);
  EXPECT_EQ(stick.Wish(0).vx, 0.5);
  stick.Read(EventOf(JS_EVENT_BUTTON, 4, 0), 0);
  EXPECT_EQ(stick.Wish(0).vx, 0);
}

}  // namespace
}  // namespace covey
