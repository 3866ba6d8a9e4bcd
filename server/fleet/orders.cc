#include "server/fleet/orders.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <utility>

#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMostSettingsHeld = 128;

}  // namespace

void OrderBook::Enrol(const std::string& robot) { pages_[robot].stored.robot = robot; }

void OrderBook::Restore(const RobotOrders& orders) {
  pages_[orders.robot] = {.stored = orders, .settings_revision = orders.given.revision};
}

std::vector<std::string> OrderBook::Names() const {
  std::vector<std::string> names;
  names.reserve(pages_.size());
  for (const auto& [name, page] : pages_) names.push_back(name);
  return names;
}

absl::Status OrderBook::SetStopped(std::span<const std::string> robots, bool stopped) {
  for (const std::string& robot : robots) COVEY_RETURN_IF_ERROR(Find(robot).status());
  for (const std::string& robot : robots) {
    Page& page = pages_.at(robot);
    page.stored.given.stopped = stopped;
    Revise(page, stopped ? "robot_stopped" : "robot_released",
           stopped ? "stopped by an operator" : "released by an operator");
  }
  return absl::OkStatus();
}

absl::Status OrderBook::Configure(const std::string& robot, std::span<const std::string> settings) {
  COVEY_ASSIGN_OR_RETURN(Page* const page, Find(robot));
  if (settings.empty()) return absl::InvalidArgumentError("there is no setting; give at least one KEY=VALUE");
  std::vector<std::string> merged = page->stored.given.settings;
  for (const std::string& setting : settings) {
    const std::string key_and_sign = setting.substr(0, setting.find('=')) + "=";
    std::erase_if(merged, [&](const std::string& earlier) { return earlier.starts_with(key_and_sign); });
    if (setting != key_and_sign) merged.push_back(setting);
  }
  if (merged.size() > kMostSettingsHeld) {
    return absl::InvalidArgumentError(
        absl::StrCat(robot, " would have more than ", kMostSettingsHeld, " settings; withdraw some with KEY="));
  }
  page->stored.given.settings = std::move(merged);
  page->refusal.clear();
  page->settings_revision = Revise(*page, "robot_configured", "an operator set " + absl::StrJoin(settings, " "));
  return absl::OkStatus();
}

absl::Status OrderBook::ClearOctree(const std::string& robot) {
  COVEY_ASSIGN_OR_RETURN(Page* const page, Find(robot));
  page->stored.given.clear_octree = Revise(*page, "octree_cleared", "an operator cleared its octree");
  return absl::OkStatus();
}

absl::StatusOr<uint64_t> OrderBook::AskForOctree(const std::string& robot) {
  COVEY_ASSIGN_OR_RETURN(Page* const page, Find(robot));
  page->stored.given.send_octree = Revise(*page, "octree_requested", "an operator asked for its octree");
  return page->stored.given.send_octree;
}

void OrderBook::Adopt(const std::string& robot, const Orders& held) {
  Page& page = pages_.at(robot);
  Orders& given = page.stored.given;
  page.confirmed_revision = 0;  // It may be a new boot.
  if (held.revision == 0 || held.revision < given.revision || held == given) return;
  const bool stopped = held.stopped || given.stopped;
  given = held;
  given.stopped = stopped;
  page.settings_revision =
      Revise(page, "orders_adopted",
             absl::StrCat("keeps orders that this database did not have", stopped ? ", and stays stopped" : ""));
}

void OrderBook::Receive(const std::string& robot, const RobotStatus& status) {
  Page& page = pages_.at(robot);
  auto& [name, given, accepted] = page.stored;
  page.confirmed_revision = status.orders_revision;
  if (status.orders_revision < page.settings_revision || status.orders_revision > given.revision) return;
  if (status.orders_refusal.empty()) {
    if (accepted.settings == given.settings) return;
    accepted = given;
    page.changed = true;
  } else if (!given.settings.empty()) {
    // An agent that was restarted with another profile may refuse what it once took.
    if (accepted.settings == given.settings) accepted = {};
    given.settings = accepted.settings;
    page.refusal = status.orders_refusal;
    page.settings_revision = Revise(page, "settings_refused", "refused its new settings: " + page.refusal);
  }
}

void OrderBook::Describe(std::vector<RobotInfo>& robots) const {
  for (const auto& [name, page] : pages_) {
    if (page.stored.given.revision == 0) continue;
    auto robot = std::ranges::find(robots, name, &RobotInfo::name);
    if (robot == robots.end()) robot = robots.insert(robot, {.name = name});
    robot->orders = page.stored.given;
    robot->confirmed_revision = page.confirmed_revision;
    robot->orders_refusal = page.refusal;
  }
  std::ranges::sort(robots, {}, &RobotInfo::name);
}

void OrderBook::TakeNews(std::vector<RobotOrders>& changed, std::vector<Event>& events) {
  for (auto& [name, page] : pages_) {
    if (std::exchange(page.changed, false)) changed.push_back(page.stored);
  }
  events.insert(events.end(), events_.begin(), events_.end());
  events_.clear();
}

absl::StatusOr<OrderBook::Page*> OrderBook::Find(const std::string& robot) {
  if (const auto page = pages_.find(robot); page != pages_.end()) return &page->second;
  return absl::NotFoundError(
      absl::StrCat("there is no robot ", robot, "; ",
                   pages_.empty() ? "none has connected yet" : "the server knows " + absl::StrJoin(Names(), ", ")));
}

uint64_t OrderBook::Revise(Page& page, std::string kind, std::string message) {
  page.changed = true;
  events_.push_back({.robot = page.stored.robot, .kind = std::move(kind), .message = std::move(message)});
  return ++page.stored.given.revision;
}

}  // namespace covey
