// Statuses are latest-wins, but a socket queues whatever it is given. On a link that cannot carry them all, each would
// arrive older than the last, and so would every directive. So while the server's answers lag, few are sent.
#pragma once

#include <optional>
#include <utility>

namespace covey {

// For one link. Times are on the robot's clock.
class StatusPace {
 public:
  // Whether to send the status of this time.
  bool Admit(double time_s) {
    if (!answered_s_) answered_s_ = time_s;
    newest_s_ = time_s;
    if (Lags() && time_s - sent_s_ < kSlowPeriodS) return false;
    sent_s_ = time_s;
    return true;
  }

  // Takes a directive's `status_time_s`. Returns whether a status that was held back should now be sent.
  bool NoteAnswer(double status_time_s) {
    if (answered_s_ < status_time_s) answered_s_ = status_time_s;
    return !Lags() && std::exchange(sent_s_, newest_s_) < newest_s_;
  }

 private:
  static constexpr double kLongestAnswerS = 1.5;  // Beyond the second that a simulator lets the server lag.
  static constexpr double kSlowPeriodS = 1;

  bool Lags() const { return newest_s_ - answered_s_.value_or(newest_s_) > kLongestAnswerS; }

  std::optional<double> answered_s_;
  double newest_s_ = 0;
  double sent_s_ = 0;
};

}  // namespace covey
