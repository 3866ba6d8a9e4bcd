#include "agent/uplink/status_pace.h"

#include <gtest/gtest.h>

namespace covey {
namespace {

// Of 80 statuses in 10 s.
int CountSent(StatusPace& pace, double answer_lag_s) {
  int sent = 0;
  for (int eighths = 0; eighths < 80; ++eighths) {
    if (pace.Admit(100 + eighths / 8.0)) ++sent;
    pace.NoteAnswer(100 + eighths / 8.0 - answer_lag_s);
  }
  return sent;
}

TEST(StatusPace, SendsEveryStatusWhileAnswersComeWithinASecond) {
  StatusPace pace;
  EXPECT_EQ(CountSent(pace, 1), 80);
}

TEST(StatusPace, SendsOneASecondWhileTheyLagAndTheNewestOnceTheyCatchUp) {
  StatusPace pace;
  EXPECT_EQ(CountSent(pace, 20), 13 + 8);  // Those of the first 1.5 s, and then 2.5 s to 9.5 s.
  EXPECT_TRUE(pace.NoteAnswer(109.5));
  EXPECT_FALSE(pace.NoteAnswer(109.5));
}

}  // namespace
}  // namespace covey
