#include <absl/strings/str_format.h>

#include <iostream>
#include <memory>

#include "cli/commands.h"
#include "cli/evaluation/trajectory_error.h"
#include "cli/output/json.h"
#include "shared/config/terminal.h"
#include "shared/formats/tum.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

struct EvaluateFlags {
  std::vector<fs::path> trajectories;
  fs::path relations;
  fs::path truth;
  bool json = false;
};

absl::StatusOr<Timeline> ReadTimeline(std::span<const fs::path> paths) {
  std::vector<StampedPose> all;
  for (const fs::path& path : paths) {
    COVEY_ASSIGN_OR_RETURN(const std::vector<StampedPose> poses, ReadTum(path));
    if (poses.empty()) return absl::InvalidArgumentError(path.string() + ": holds no pose");
    all.insert(all.end(), poses.begin(), poses.end());
  }
  return Timeline(std::move(all));
}

absl::Status OtherClock(const fs::path& path, const Timeline& estimate) {
  return absl::InvalidArgumentError(
      absl::StrFormat("%s: has no time within the trajectory's, %.1f to %.1f s; both must be of one run", path.string(),
                      estimate.poses().front().stamp_s, estimate.poses().back().stamp_s));
}

absl::StatusOr<Json> ScoreRelations(const Timeline& estimate, const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<Relation> relations, ReadRelations(path));
  if (relations.empty()) return absl::InvalidArgumentError(path.string() + ": holds no relation");
  const auto [all, revisits, uncovered] = CompareWithRelations(estimate, relations);
  if (uncovered == all.count) return OtherClock(path, estimate);
  if (uncovered > 0) {
    PrintWarning(
        absl::StrFormat("%d of the %d relations reach beyond the trajectory, whose first or last pose stands in",
                        uncovered, all.count));
  }
  return Json{{"relations", all.count},
              {"poses", estimate.poses().size()},
              {"mean_m", Rounded(all.mean_m, 4)},
              {"mean_deg", Rounded(all.mean_deg, 3)},
              {"max_m", Rounded(all.max_m, 3)},
              {"revisit_mean_m", revisits.count > 0 ? Json(Rounded(revisits.mean_m, 4)) : Json()}};
}

absl::StatusOr<Json> ScoreTruth(const Timeline& estimate, const fs::path& path) {
  COVEY_ASSIGN_OR_RETURN(const Timeline truth, ReadTimeline({&path, 1}));
  const ErrorSummary errors = CompareWithTruth(estimate, truth);
  if (errors.count == 0) return OtherClock(path, estimate);
  if (const size_t left_out = estimate.poses().size() - errors.count; left_out > 0) {
    PrintWarning(absl::StrFormat("%d poses are from before or after the truth, and are left out", left_out));
  }
  return Json{{"poses", errors.count},
              {"rmse_m", Rounded(std::sqrt(errors.mean_square_m2), 4)},
              {"mean_m", Rounded(errors.mean_m, 4)},
              {"mean_deg", Rounded(errors.mean_deg, 3)},
              {"max_m", Rounded(errors.max_m, 3)}};
}

absl::Status Evaluate(const EvaluateFlags& flags) {
  if (flags.relations.empty() && flags.truth.empty()) {
    return absl::InvalidArgumentError("say what to compare with: --relations FILE or --truth FILE.tum");
  }
  COVEY_ASSIGN_OR_RETURN(const Timeline estimate, ReadTimeline(flags.trajectories));
  COVEY_ASSIGN_OR_RETURN(const Json scores, flags.truth.empty() ? ScoreRelations(estimate, flags.relations)
                                                                : ScoreTruth(estimate, flags.truth));
  if (flags.json) {
    std::cout << FormatJson(scores);
    return absl::OkStatus();
  }
  for (const auto& [name, value] : scores.items()) {
    if (!value.is_null()) std::cout << absl::StrFormat("%-15s %s\n", name, value.dump());
  }
  return absl::OkStatus();
}

}  // namespace

void AddEvaluateCommand(Command covey) {
  const auto flags = std::make_shared<EvaluateFlags>();
  Command command = covey.Subcommand("evaluate", "Measure the error of a trajectory.",
                                     "covey evaluate run/trajectories/robot1.tum --truth run/truth/robot1.tum");
  command.Add("trajectory", "TRAJECTORY.tum", flags->trajectories, "Several are scored as the parts of one.")
      .Required();
  const Flag relations = command.Add("--relations", "FILE", flags->relations, "True motions between pairs of moments.");
  command.Add("--truth", "FILE.tum", flags->truth, "The true trajectory, in the same frame.").Excludes(relations);
  command.AddSwitch("--json", flags->json, "Print JSON.");
  command.OnRun([flags] { return Evaluate(*flags); });
}

}  // namespace covey
