// covey watch
#include <absl/strings/str_join.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/mission_report.h"
#include "cli/output/robot_report.h"
#include "cli/teleop/input_device.h"
#include "cli/watch/screen.h"
#include "shared/process/stop_signal.h"
#include "shared/process/trouble.h"

namespace covey {
namespace {

constexpr auto kScenePeriod = std::chrono::milliseconds(250);
constexpr int kScenesInSummary = 20;
constexpr size_t kEventsRemembered = 20;

struct WatchFlags {
  SceneWish wish;
  bool once = false;
  std::optional<StopSignal> stop;
};

// Asks for one scene after another, and outlasts a restart of the server.
class SceneSource {
 public:
  SceneSource(const OperatorClient& first, const ClientFlags& flags) : first_(first), flags_(flags) {}

  // The error is Unavailable while the server is away.
  absl::StatusOr<Scene> Next(SceneWish& wish) {
    if (is_lost_) {
      COVEY_ASSIGN_OR_RETURN(later_, OperatorClient::Connect(flags_.server, flags_.tls));
    }
    absl::StatusOr<Scene> scene = (later_ ? *later_ : first_).Look(wish);
    is_lost_ = !scene.ok();
    wish.after_event = scene.ok() ? scene->last_event : 0;  // A server that restarts counts afresh.
    return scene;
  }

 private:
  const OperatorClient& first_;
  const ClientFlags& flags_;
  std::optional<OperatorClient> later_;
  bool is_lost_ = false;
};

// The terminal's second screen, with no cursor and no wrapping, for as long as this lives.
class FullScreen {
 public:
  FullScreen() { std::cout << "\033[?1049h\033[?25l\033[?7l" << std::flush; }
  FullScreen(const FullScreen&) = delete;
  FullScreen& operator=(const FullScreen&) = delete;
  ~FullScreen() { std::cout << "\033[?7h\033[?25h\033[?1049l" << std::flush; }

  static ScreenSize size() {
    winsize window{};
    const bool is_known = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 && window.ws_row > 0;
    return is_known ? ScreenSize{window.ws_col, window.ws_row} : ScreenSize{};
  }

  // Only the lines that have changed are written.
  void Show(const std::vector<std::string>& lines, const ScreenSize& size) {
    if (std::exchange(columns_, size.columns) != size.columns || shown_.size() != lines.size())
      shown_.assign(lines.size(), "\n");
    std::string text;
    for (size_t row = 0; row < lines.size(); ++row) {
      if (lines[row] != shown_[row]) absl::StrAppend(&text, "\033[", row + 1, "H\033[2K", shown_[row] = lines[row]);
    }
    std::cout << text << std::flush;
  }

 private:
  std::vector<std::string> shown_;
  int columns_ = 0;
};

// Returns false to quit.
bool PressKeys(const std::string& keys, const Scene& scene, SceneWish& wish) {
  for (const char key : keys) {
    if (key == 'q') return false;
    if (key == 't') wish.with_trees = !wish.with_trees;
    if (key != 'm') continue;
    const auto next = std::ranges::upper_bound(scene.maps, scene.map);
    wish.map = next == scene.maps.end() ? 0 : *next;
  }
  return true;
}

absl::Status WatchOnScreen(SceneSource& source, SceneWish wish, const std::stop_token& stop) {
  const InputDevice keyboard(STDIN_FILENO);
  FullScreen screen;
  Scene scene;
  std::vector<Event> events;
  while (!stop.stop_requested()) {
    const ScreenSize size = FullScreen::size();
    wish.most_cells = std::min(4 * std::max(size.columns, 2 * size.rows), 2048);
    absl::StatusOr<Scene> next = source.Next(wish);
    if (!next.ok() && !absl::IsUnavailable(next.status())) return next.status();
    const std::string trouble = next.ok() ? "" : absl::StrCat(next.status().message(), " (still trying)");
    if (next.ok()) {
      scene = *std::move(next);
      events.insert(events.end(), scene.events.begin(), scene.events.end());
      if (events.size() > kEventsRemembered) events.erase(events.begin(), events.end() - kEventsRemembered);
    }
    screen.Show(DrawScreen(scene, events, trouble, size), size);
    const std::optional<std::string> keys = keyboard.Read(kScenePeriod);
    if (!keys) SleepFor(kScenePeriod, stop);
    if (keys && !PressKeys(*keys, scene, wish)) break;
  }
  return absl::OkStatus();
}

void PrintScene(const Scene& scene, bool json, bool with_summary) {
  const auto print = [](const Json& line) {
    std::cout << line.dump(-1, ' ', true, Json::error_handler_t::replace) << '\n';
  };
  for (const Event& event : scene.events) {
    if (!json) std::cout << EventLine(event) << '\n';
    if (json) {
      print({{"event",
              {{"time_s", Rounded(event.time_s, 1)},
               {"mission", event.mission},
               {"robot", event.robot},
               {"kind", event.kind},
               {"message", event.message}}}});
    }
  }
  if (with_summary && json)
    print({{"mission", scene.mission ? ToJson(*scene.mission) : Json()}, {"robots", ToJson(scene.robots)}});
  if (with_summary && !json)
    std::cout << MissionLine(scene) << '\n' << (scene.robots.empty() ? "" : Summarise(scene.robots));
  std::cout.flush();
}

absl::Status WatchInLines(SceneSource& source, WatchFlags& flags, bool json) {
  Trouble trouble("covey-server answers again");
  int scenes = 0;
  do {
    const absl::StatusOr<Scene> scene = source.Next(flags.wish);
    if (scene.ok()) PrintScene(*scene, json, scenes++ % kScenesInSummary == 0);
    if (flags.once || (!scene.ok() && !absl::IsUnavailable(scene.status()))) return scene.status();
    trouble.Note(scene.status());
  } while (std::cout && SleepFor(kScenePeriod, flags.stop->token()));
  return absl::OkStatus();
}

bool CanDraw() {
  const char* const terminal = std::getenv("TERM");
  const char* const no_colour = std::getenv("NO_COLOR");
  return isatty(STDOUT_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb") &&
         (no_colour == nullptr || *no_colour == 0);
}

}  // namespace

void AddWatchCommand(Command covey) {
  const auto flags = std::make_shared<WatchFlags>();
  Command command =
      covey.Subcommand("watch", "Follow a running fleet: its live map in a terminal, or else plain lines.",
                       "covey watch --server 127.0.0.1:7400");
  command.Add("--map", "ID", flags->wish.map,
              "Which to show first, while there are several. The key m shows the next.");
  command.AddSwitch("--trees", flags->wish.with_trees, "Start with the RRTs drawn. The key t shows and hides them.");
  command.AddSwitch("--once", flags->once, "Print the recent events, the mission and the robots, and end.");
  const auto watch = [flags](const OperatorClient& client, const ClientFlags& common) {
    SceneSource source(client, common);
    if (common.json || flags->once || !CanDraw()) return WatchInLines(source, *flags, common.json);
    return WatchOnScreen(source, flags->wish, flags->stop->token());
  };
  OnConnected(command, watch, [flags] {
    flags->stop.emplace();  // Before gRPC starts its threads.
    return absl::OkStatus();
  });
}

}  // namespace covey
