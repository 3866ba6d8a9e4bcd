#include "agent/drivers/agent_metrics.h"

#include <utility>

#include "agent/uplink/uplink.h"

namespace covey {
namespace {

double InSeconds(AgentMetrics::Clock::duration duration) { return std::chrono::duration<double>(duration).count(); }

void ReadUplink(Uplink& uplink, const MetricLabels& labels, Readings& readings) {
  const Uplink::Contact contact = uplink.contact();
  readings.Gauge("covey_agent_linked", "1 while it has a link to the server.", contact.linked, labels);
  readings.Gauge("covey_agent_link_age_seconds", "Since the server was last heard.",
                 InSeconds(AgentMetrics::Clock::now() - contact.heard), labels);
  readings.Gauge("covey_agent_outbox_writable", "0 while commits are failing.", uplink.health().ok(), labels);
  if (const absl::StatusOr<int64_t> waiting = uplink.CountUndelivered(); waiting.ok()) {
    readings.Gauge("covey_agent_outbox_keyframes", "Keyframes that the server has not stored.", *waiting, labels);
  }
}

}  // namespace

AgentMetrics::AgentMetrics(std::string robot)
    : robot_(std::move(robot)),
      steps_("covey_agent_step_duration_seconds", "How long each stage of a frame took.",
             {0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1}) {
  steps_.Expect(LabelsOf("matching"));
  steps_.Expect(LabelsOf("control"));
}

void AgentMetrics::ObserveStep(Clock::time_point began, Clock::time_point matched) {
  const Clock::time_point now = Clock::now();
  steps_.Observe(LabelsOf("matching"), InSeconds(matched - began));
  steps_.Observe(LabelsOf("control"), InSeconds(now - matched));
  const std::scoped_lock lock(step_mutex_);
  stepped_ = now;
}

std::shared_ptr<void> AgentMetrics::Follow(Uplink& uplink) {
  const std::scoped_lock lock(uplink_mutex_);
  uplink_ = &uplink;
  return {&uplink, [this](Uplink* /*followed*/) {
            const std::scoped_lock leaving(uplink_mutex_);
            uplink_ = nullptr;
          }};
}

absl::Status AgentMetrics::health() const {
  const std::scoped_lock lock(uplink_mutex_);
  return uplink_ == nullptr ? absl::OkStatus() : uplink_->health();
}

std::string AgentMetrics::Scrape() const {
  const MetricLabels labels{{"robot", robot_}};
  std::unique_lock step_lock(step_mutex_);
  const Clock::duration frame_age = Clock::now() - stepped_;
  step_lock.unlock();

  Readings readings;
  readings.Gauge("covey_agent_frame_age_seconds", "Since it last acted on a frame.", InSeconds(frame_age), labels);
  const std::scoped_lock lock(uplink_mutex_);
  if (uplink_ != nullptr) ReadUplink(*uplink_, labels, readings);
  return readings.Text() + steps_.Text();
}

}  // namespace covey
