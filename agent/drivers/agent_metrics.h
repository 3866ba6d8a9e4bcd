// An agent's figures, for Prometheus.
#pragma once

#include <absl/status/status.h>

#include <chrono>
#include <memory>
#include <mutex>
#include <string>

#include "shared/metrics/readings.h"

namespace covey {

class Uplink;

// Thread-safe. It is there before the uplink is, since a ROS 2 robot may keep the agent waiting.
class AgentMetrics {
 public:
  using Clock = std::chrono::steady_clock;

  explicit AgentMetrics(std::string robot);

  // Of a step that has just ended.
  void ObserveStep(Clock::time_point began, Clock::time_point matched);

  // Adds the figures of `uplink`, until the result is dropped.
  [[nodiscard]] std::shared_ptr<void> Follow(Uplink& uplink);

  // An error while the outbox cannot be written. A server that is out of reach is no fault of the agent's.
  absl::Status health() const;

  // In Prometheus's text format.
  std::string Scrape() const;

 private:
  MetricLabels LabelsOf(const char* stage) const { return {{"robot", robot_}, {"stage", stage}}; }

  const std::string robot_;
  DurationHistograms steps_;

  // Apart from the next, so that a step never waits for a scrape that is reading the disk.
  mutable std::mutex step_mutex_;  // Guards `stepped_`.
  Clock::time_point stepped_ = Clock::now();

  mutable std::mutex uplink_mutex_;  // Guards `uplink_`.
  Uplink* uplink_ = nullptr;
};

}  // namespace covey
