#include "server/api/robot_register.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <utility>

#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {

RobotRegister::RobotRegister(const EdgeLimits& limits, std::span<const RobotInfo> known) : limits_(limits) {
  for (const RobotInfo& robot : known) entries_[robot.name].known = true;
}

bool RobotRegister::Knows(const std::string& robot) const {
  const std::scoped_lock lock(mutex_);
  return entries_.contains(robot);
}

absl::Status RobotRegister::Enter(const Hello& hello, std::span<const Hello> earlier_boots,
                                  const std::string& version) {
  const std::scoped_lock lock(mutex_);
  const auto found = entries_.find(hello.robot);
  if (found != entries_.end() && found->second.linked) {
    return absl::AlreadyExistsError(
        absl::StrCat("a robot named \"", hello.robot, "\" is connected already; give each robot a name of its own"));
  }
  if (linked_ >= limits_.robots_connected) {
    return absl::ResourceExhaustedError(absl::StrCat("the limit on connected robots is ", limits_.robots_connected));
  }
  if (found == entries_.end() && std::ssize(entries_) >= limits_.robots_known) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the limit on known robots is ", limits_.robots_known, "; use the name of one that has gone"));
  }
  Entry& entry = entries_[hello.robot];
  if (entry.boot == hello.boot && Clock::now() < entry.aside_until) {
    return absl::FailedPreconditionError("it is set aside for a time, or until its agent restarts: " + entry.offence);
  }
  COVEY_RETURN_IF_ERROR(Charge(entry, hello, earlier_boots));
  if (std::exchange(entry.boot, hello.boot) != hello.boot) entry.aside_for_s = 0;
  entry.aside_until = {};
  entry.version = version;
  entry.linked = true;
  ++linked_;
  return absl::OkStatus();
}

// A link costs the database two events, and a boot costs the map a track for good.
absl::Status RobotRegister::Charge(Entry& entry, const Hello& hello, std::span<const Hello> earlier_boots) const {
  const auto over = [](const char* what, const RateLimit& rate) {
    return absl::ResourceExhaustedError(absl::StrCat("the limit on a robot's ", what, " is ", rate.ToString()));
  };
  if (!entry.links.Spend(limits_.links)) return over("links", limits_.links);
  if (entry.boot != hello.boot && !entry.restarts.Spend(limits_.restarts)) return over("restarts", limits_.restarts);
  const auto fresh =
      std::ranges::count_if(earlier_boots, [&](const Hello& one) { return !entry.boots.contains(one.boot); });
  if (!entry.earlier_boots.Spend(limits_.earlier_boots, static_cast<double>(fresh))) {
    return over("earlier boots", limits_.earlier_boots);
  }
  entry.boots.insert(hello.boot);
  for (const Hello& one : earlier_boots) entry.boots.insert(one.boot);
  while (std::ssize(entry.boots) > kMaxBoots + 1) entry.boots.erase(entry.boots.begin());
  return absl::OkStatus();
}

void RobotRegister::Leave(const std::string& robot, bool was_connected) {
  const std::scoped_lock lock(mutex_);
  Entry& entry = entries_.at(robot);
  entry.linked = false;
  entry.known |= was_connected;
  --linked_;
  if (!entry.known) entries_.erase(robot);
}

double RobotRegister::SetAside(const std::string& robot, const std::string& cause) {
  const std::scoped_lock lock(mutex_);
  Entry& entry = entries_.at(robot);
  entry.aside_for_s = std::clamp(2 * entry.aside_for_s, limits_.first_set_aside_s, limits_.most_set_aside_s);
  entry.aside_until =
      Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(entry.aside_for_s));
  entry.offence = cause;
  return entry.aside_for_s;
}

void RobotRegister::NoteHeard(const std::string& robot) {
  const std::scoped_lock lock(mutex_);
  entries_.at(robot).heard = Clock::now();
}

double RobotRegister::SilenceS(const std::string& robot) const {
  const std::scoped_lock lock(mutex_);
  const auto found = entries_.find(robot);
  return found == entries_.end() ? 0 : std::chrono::duration<double>(Clock::now() - found->second.heard).count();
}

void RobotRegister::Describe(RobotInfo& robot) const {
  const std::scoped_lock lock(mutex_);
  const auto found = entries_.find(robot.name);
  if (found == entries_.end()) return;
  robot.version = found->second.version;
  if (Clock::now() < found->second.aside_until) robot.set_aside = found->second.offence;
}

}  // namespace covey
