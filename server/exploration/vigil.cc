#include "server/exploration/vigil.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <string>

namespace covey {
namespace {

constexpr double kWorthTellingS = 5;

// Returns whether the wait has just become worth an event.
bool GoOnWaiting(double& waited_s, double step_s) {
  const bool told = waited_s >= kWorthTellingS;
  waited_s += step_s;
  return !told && waited_s >= kWorthTellingS;
}

Event Waiting(const std::string& why) {
  return {.kind = "mission_waiting", .message = absl::StrFormat("%s; waiting up to %g s", why, Vigil::kPatienceS)};
}

}  // namespace

void Vigil::Update(const std::set<MapId>& wanted, const std::set<MapId>& staffed, double now_s,
                   std::vector<Event>& events) {
  const double step_s = std::min(now_s - updated_s_.value_or(now_s), kLongestStepS);
  updated_s_ = now_s;
  std::erase_if(maps_, [&](const auto& entry) { return !wanted.contains(entry.first); });
  for (const MapId map : wanted) {
    Watch& watch = maps_[map];
    watch.staffed = staffed.contains(map);
    if (watch.staffed) {
      watch.waited_s = 0;
    } else if (watch.has_work.value_or(true) && GoOnWaiting(watch.waited_s, step_s)) {
      events.push_back(Waiting(absl::StrFormat("map %d has no usable robot", map)));
    }
  }
  if (!staffed.empty()) {
    nobody_s_ = 0;
  } else if (GoOnWaiting(nobody_s_, step_s)) {
    events.push_back(Waiting("the mission has no robot that it can use"));
  }
}

bool Vigil::waiting() const {
  return std::ranges::any_of(maps_, [](const auto& entry) {
    const Watch& watch = entry.second;
    return !watch.staffed && watch.has_work.value_or(true) && watch.waited_s < kPatienceS;
  });
}

std::set<MapId> Vigil::Deserted(std::optional<bool> has_work) const {
  std::set<MapId> maps;
  for (const auto& [map, watch] : maps_) {
    if (!watch.staffed && watch.has_work == has_work) maps.insert(map);
  }
  return maps;
}

}  // namespace covey
