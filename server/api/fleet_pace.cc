#include "server/api/fleet_pace.h"

#include <algorithm>
#include <thread>

namespace covey {
namespace {

constexpr auto kPaceSetFor = std::chrono::seconds(1);
constexpr std::chrono::duration<double> kHoldBack(0.02);

}  // namespace

absl::Status FleetPace::Await(const std::string& robot, double time_s, bool has_keyframes) {
  std::unique_lock lock(mutex_);
  Runner& runner = runners_[robot];
  // A clock may leap once.
  const double gain_s = std::clamp(time_s - runner.time_s.value_or(time_s), 0.0, limits_.lead_s.burst / 2);
  runner.time_s = time_s;
  const bool is_suspect = !runner.statuses.Spend(limits_.messages) || !has_keyframes;
  while (gain_s > 0 && !TryRun(runner, gain_s, has_keyframes, is_suspect)) {
    if (!runner.waiting.Spend(limits_.held_back_s, kHoldBack.count())) {
      return absl::ResourceExhaustedError(
          "its clock races ahead of the other robots'; the limit on its lead in seconds is " +
          limits_.lead_s.ToString());
    }
    lock.unlock();
    std::this_thread::sleep_for(kHoldBack);
    lock.lock();
  }
  return absl::OkStatus();
}

// Each is given credit for the mean of what the others run.
bool FleetPace::TryRun(Runner& runner, double gain_s, bool has_keyframes, bool is_suspect) {
  const Clock::time_point now = Clock::now();
  const auto setters = std::ranges::count_if(
      runners_, [&](const auto& entry) { return &entry.second != &runner && now < entry.second.sets_pace_until; });
  if (is_suspect && setters > 0 && !runner.lead.Spend(limits_.lead_s, gain_s)) return false;
  if (!has_keyframes) return true;
  runner.sets_pace_until = now + kPaceSetFor;
  for (auto& [name, other] : runners_) {
    if (&other == &runner) continue;
    const auto its_setters = setters + (now < other.sets_pace_until ? 0 : 1);
    other.lead.Earn(limits_.lead_s, gain_s / static_cast<double>(its_setters));
  }
  return true;
}

void FleetPace::Forget(const std::string& robot) {
  const std::scoped_lock lock(mutex_);
  runners_.erase(robot);
}

}  // namespace covey
