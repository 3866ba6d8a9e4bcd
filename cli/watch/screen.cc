#include "cli/watch/screen.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>

#include <algorithm>

#include "cli/output/robot_report.h"
#include "cli/watch/map_view.h"
#include "shared/config/terminal.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

// They take at most a third of the screen.
std::vector<std::string> RobotLines(const Scene& scene, int rows) {
  if (scene.robots.empty()) return {"No robot has connected."};
  std::vector<std::string> lines = absl::StrSplit(Summarise(scene.robots), '\n', absl::SkipEmpty());
  for (size_t i = 0; i < lines.size(); ++i) lines[i] = (i == 0 ? " " : RobotMark(i - 1)) + " " + lines[i];
  const size_t most = std::max(3, rows / 3);
  if (lines.size() <= most) return lines;
  lines[most - 1] = absl::StrCat("  and ", lines.size() - most + 1, " more; `covey robot list` has all");
  lines.resize(most);
  return lines;
}

}  // namespace

std::string MissionLine(const Scene& scene) {
  if (!scene.mission) return "No mission yet; `covey mission submit explore` starts one.";
  const Mission& mission = *scene.mission;
  std::string line = absl::StrFormat("mission %d: %s, %s, %.0f s", mission.id, NameOf(mission.spec.task),
                                     NameOf(mission.state), mission.elapsed_s);
  if (mission.spec.task == Task::kExplore) absl::StrAppendFormat(&line, ", %.0f m²", mission.explored_m2);
  if (mission.spec.task == Task::kExplore && !HasEnded(mission.state)) {
    absl::StrAppend(&line, ", ", mission.frontiers, mission.frontiers == 1 ? " frontier" : " frontiers", " open");
  }
  return Printable(mission.reason.empty() ? line : line + ": " + mission.reason);
}

std::string EventLine(const Event& event) {
  std::string subject = event.robot;
  if (subject.empty()) subject = event.mission == 0 ? "server" : absl::StrCat("mission ", event.mission);
  return Printable(absl::StrFormat("%7.1f s  %s: %s", event.time_s, subject, event.message));
}

std::vector<std::string> DrawScreen(const Scene& scene, std::span<const Event> events, const std::string& trouble,
                                    const ScreenSize& size) {
  std::vector<std::string> below = RobotLines(scene, size.rows);
  const size_t event_rows = std::clamp(size.rows / 8, 1, 8);
  const size_t shown = std::min(events.size(), event_rows);
  for (const Event& event : events.last(shown)) below.push_back(EventLine(event));
  below.resize(below.size() + event_rows - shown);
  const std::string maps = scene.maps.size() > 1 ? absl::StrCat("m: next map (", scene.map, " shown)  ") : "";
  below.push_back(absl::StrCat("t: RRTs  ", maps, "q: quit    ", MapLegend()));

  std::vector<std::string> lines = {trouble.empty() ? "\033[1m" + MissionLine(scene) + "\033[0m"
                                                    : "\033[1;31m" + Printable(trouble) + "\033[0m"};
  const int map_rows = std::max(0, size.rows - 1 - static_cast<int>(below.size()));
  std::vector<std::string> map = DrawScene(scene, size.columns, map_rows);
  if (scene.map == 0) map = {"", "There is no map yet; no robot has sent a scan."};
  map.resize(map_rows);
  lines.insert(lines.end(), map.begin(), map.end());
  lines.insert(lines.end(), below.begin(), below.end());
  lines.resize(std::min<size_t>(lines.size(), size.rows));
  return lines;
}

}  // namespace covey
