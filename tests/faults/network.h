// A network that does its worst, by a seed: links that lose, repeat and delay messages, stall, and break.
#pragma once

#include <algorithm>
#include <deque>
#include <optional>
#include <random>
#include <utility>
#include <vector>

#include "agent/uplink/outbox.h"
#include "shared/messages/receipt.h"

namespace covey {

// The chances that every part of a trial shares, and its clock.
class Weather {
 public:
  explicit Weather(uint64_t seed) : random_(seed) {}

  double Uniform(double least, double most) { return std::uniform_real_distribution(least, most)(random_); }
  bool Chance(double share) { return Uniform(0, 1) < share; }

  double now_s = 0;
  double loss = 0;     // The share of messages that are lost,
  double repeats = 0;  // and that arrive twice.
  double delay_s = 0;  // The longest that a message, a write or a job takes.

 private:
  std::mt19937_64 random_;
};

// Things that take a while, and come out in the order that they went in.
template <typename T>
class DelayLine {
 public:
  void Put(T item, Weather& weather) {
    items_.emplace_back(weather.now_s + weather.Uniform(0, weather.delay_s), std::move(item));
  }

  std::optional<T> Take(double now_s) {
    if (items_.empty() || items_.front().first > now_s) return std::nullopt;
    T item = std::move(items_.front().second);
    items_.pop_front();
    return item;
  }

  bool empty() const { return items_.empty(); }

 private:
  std::deque<std::pair<double, T>> items_;
};

struct UplinkMessage {
  std::vector<OutboxEntry> keyframes;
  std::optional<RobotStatus> status;
};

// One connection, which each end gives up in its own time.
struct Connection {
  // Its first message.
  Hello hello;
  std::vector<Hello> earlier_boots;
  Orders held_orders;

  DelayLine<UplinkMessage> up;
  DelayLine<ServerNews> down;
  bool stalled = false;  // Nothing gets through, not even word that the other end has closed.
  double stalled_s = 0;
  bool agent_closed = false;
  bool server_closed = false;

  // Returns whether the message was lost.
  template <typename T>
  static bool Send(const T& message, DelayLine<T>& line, Weather& weather) {
    if (weather.Chance(weather.loss)) return true;
    line.Put(message, weather);
    if (weather.Chance(weather.repeats)) line.Put(message, weather);
    return false;
  }
};

}  // namespace covey
