#include <absl/strings/str_cat.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <memory>
#include <thread>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/mission_report.h"
#include "cli/output/progress.h"
#include "cli/strategy_flag.h"
#include "shared/config/terminal.h"
#include "shared/formats/words.h"

namespace covey {
namespace {

// How long --wait gives a server to come back.
constexpr auto kRedialPause = std::chrono::milliseconds(500);
constexpr auto kRedialPatience = std::chrono::seconds(60);

struct SubmitFlags {
  ExploreSpec spec;
  bool wait = false;
};

absl::Status ParseBoundary(std::string_view text, Polygon& boundary) {
  std::string list(text);
  std::ranges::replace(list, ';', ' ');
  std::ranges::replace(list, ',', ' ');
  std::vector<std::string_view> words;
  SplitWords(list, words);
  const absl::Status wrong = absl::InvalidArgumentError(absl::StrCat(
      "is ", Quoted(text), "; write XMIN,YMIN,XMAX,YMAX, or three or more corners such as \"0,0 8,0 4,6\""));
  if (words.size() < 4 || words.size() % 2 != 0) return wrong;
  for (size_t i = 0; i < words.size(); i += 2) {
    const absl::StatusOr<double> x = ParseNumber(words[i]);
    const absl::StatusOr<double> y = ParseNumber(words[i + 1]);
    if (!x.ok() || !y.ok()) return wrong;
    boundary.emplace_back(*x, *y);
  }
  if (boundary.size() == 2) {
    boundary = {boundary[0], {boundary[1].x(), boundary[0].y()}, boundary[1], {boundary[0].x(), boundary[1].y()}};
  }
  return absl::OkStatus();
}

absl::StatusOr<OperatorClient> Reconnect(const Address& server) {
  const auto deadline = std::chrono::steady_clock::now() + kRedialPatience;
  while (true) {
    std::this_thread::sleep_for(kRedialPause);
    absl::StatusOr<OperatorClient> client = OperatorClient::Connect(server);
    if (client.ok() || std::chrono::steady_clock::now() > deadline) return client;
  }
}

// A mission outlives its server, so the wait does too.
absl::StatusOr<Mission> AwaitEnd(const OperatorClient& client, const Address& server, MissionId id) {
  Progress progress;
  const auto show = [&](const Mission& mission) { progress.Show(mission); };
  absl::StatusOr<Mission> mission = client.Watch(id, show, {});
  while (absl::IsUnavailable(mission.status())) {
    progress.Wipe();
    PrintWarning(absl::StrCat(mission.status().message(), " (still trying)"));
    COVEY_ASSIGN_OR_RETURN(const OperatorClient again, Reconnect(server));
    mission = again.Watch(id, show, {});
  }
  return mission;
}

absl::Status Submit(const SubmitFlags& flags, const OperatorClient& client, const ClientFlags& client_flags) {
  COVEY_ASSIGN_OR_RETURN(Mission mission, client.Submit(flags.spec));
  if (!client_flags.json) std::cout << mission.id << '\n' << std::flush;
  const absl::StatusOr<std::vector<RobotInfo>> robots = client.Robots();
  if (robots.ok() && std::ranges::none_of(*robots, &RobotInfo::connected)) {
    PrintWarning("no robot is connected; the mission waits for one");
  }
  if (flags.wait) {
    COVEY_ASSIGN_OR_RETURN(mission, AwaitEnd(client, client_flags.server, mission.id));
  }
  if (client_flags.json) std::cout << FormatJson(ToJson(mission));
  if (!flags.wait) return absl::OkStatus();
  if (mission.state != MissionState::kComplete) {
    return absl::AbortedError(absl::StrCat("mission ", mission.id, " did not complete: ", mission.reason));
  }
  std::cerr << Printable(absl::StrCat("mission ", mission.id, " is complete: ", mission.reason)) << '\n';
  return absl::OkStatus();
}

}  // namespace

void AddMissionSubmitCommand(Command mission) {
  const auto flags = std::make_shared<SubmitFlags>();
  Command submit = mission.Subcommand("submit", "Queue a mission, and print its id.", "covey mission submit explore");
  Command command = submit.Subcommand("explore", "Map everything that the robots can reach.",
                                      "covey mission submit explore --boundary=-10,-5,10,5 --time-limit 600 --wait");
  const auto parse_boundary = [flags](std::string_view text) { return ParseBoundary(text, flags->spec.boundary); };
  command.AddParsed("--boundary", "CORNERS", false, parse_boundary,
                    "Stay inside XMIN,YMIN,XMAX,YMAX, or the polygon \"X,Y X,Y X,Y ...\", in the map's frame.");
  command.Add("--time-limit", "SECONDS", flags->spec.time_limit_s, "Mission time after which to stop.").Range(0.1, 1e7);
  AddStrategyFlag(command, flags->spec.strategy);
  command.AddSwitch("--wait", flags->wait, "Show progress until it ends, and fail unless it is complete.");
  OnConnected(command, [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return Submit(*flags, client, client_flags);
  });
}

}  // namespace covey
