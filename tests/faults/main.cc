// covey-faults: runs the seeded fault trials, and prints a line of tab-separated values for each.
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <iostream>

#include "shared/config/command_line.h"
#include "tests/faults/trial.h"

int main(int argc, char** argv) {
  uint64_t first = 1;
  int count = 1;
  bool tells_story = false;
  covey::CommandLine line("covey-faults",
                          "Explores under seeded faults. Prints seed, server kills, agent kills, partitions, broken "
                          "links, keyframes, seconds, share seen, pose error and verdict.",
                          "covey-faults --seed 7 --story");
  covey::Command command = line.root();
  command.Add("--seed", "N", first, "Of the first trial. Default: 1.");
  command.Add("--trials", "N", count, "Default: 1.").Range(1, 1e6);
  command.AddSwitch("--story", tells_story, "Print each trial's faults and events on standard error.");
  command.OnRun([&] {
    int failed = 0;
    for (uint64_t seed = first; seed < first + count; ++seed) {
      const covey::FaultTrial trial = covey::RunFaultTrial(seed);
      if (tells_story) std::cerr << absl::StrJoin(trial.story, "\n") << '\n';
      std::cout << absl::StrFormat("%d\t%d\t%d\t%d\t%d\t%d\t%.0f\t%.4f\t%.3f\t%s\n", seed, trial.server_kills,
                                   trial.agent_kills, trial.partitions, trial.broken_links, trial.keyframes,
                                   trial.time_s, trial.seen, trial.pose_rmse_m,
                                   trial.verdict.ok() ? "passed" : trial.verdict.message())
                << std::flush;
      if (!trial.verdict.ok()) ++failed;
    }
    return failed == 0 ? absl::OkStatus()
                       : absl::AbortedError(absl::StrFormat("%d of %d trials failed", failed, count));
  });
  return line.Run(argc, argv);
}
