#include "agent/control/teb/teb.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

#include "agent/control/local/gear_choice.h"
#include "agent/control/local/pace.h"
#include "agent/control/teb/homotopy.h"
#include "agent/control/teb/optimiser.h"
#include "agent/control/teb/terms.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kCheckedS = 1;        // Of a band, beyond the time to stop. Farther on there is still time to mend it.
constexpr double kRenewalGain = 0.03;  // For a fresh band to replace the chosen one in the same way.
constexpr double kHopelessShare = 2;   // Of the best cost.

constexpr double kStalledMps = 0.02;
constexpr double kEasingMps = 0.08;

// A body that is against a wall cannot steer away, since its tail would swing in. Going straight on gains the room.
bool CanEaseOffWall(const Band& band, const BandScene& scene) {
  constexpr double kIntentS = 0.5;
  constexpr double kAlongWallM = 0.001;
  const BodyOutline& outline = scene.fixed.outline();
  if (scene.start_gap_m >= scene.margin_m || outline.is_disc()) return false;
  const Twist2 intent = MeanVelocity(band, kIntentS);
  const Pose2 ahead = scene.start.local_from_body * Pose2(scene.gear * scene.spacing_m, 0, 0);
  return scene.gear * intent.vx > std::abs(intent.vy) + std::abs(intent.wz) * outline.radius_m() &&
         scene.fixed.GapAt(ahead, scene.margin_m) > scene.start_gap_m - kAlongWallM;
}

}  // namespace

class Teb::Bands {
 public:
  Bands(const TebOptions& options, const RobotProfile& profile)
      : options_(options), profile_(profile), outline_(profile.footprint) {}

  Twist2 Steer(const LocalProblem& problem) {
    if (!IsUnderControl(problem.motion.at_reply, profile_.drive)) return {};
    const bool was_reversing = gear_.reversing();
    const std::optional<Twist2> to_room = gear_.Update(problem, profile_);
    if (to_room || gear_.reversing() != was_reversing) ways_.clear();
    if (to_room) return Paced(*to_room, problem, profile_.drive, outline_);
    if (TopSpeed(problem, profile_.drive, gear_.reversing()) == 0) return {};

    const BandScene scene(problem, options_, profile_.drive, outline_, gear_.reversing());
    const Homotopy homotopy(scene);
    CarryOn(scene, homotopy, problem.motion.period_s);
    // A step that brings a new path has spent much of its time on the search for it.
    const bool is_new = std::exchange(path_end_, problem.path.back()) != problem.path.back();
    rested_ = is_new && !rested_ && !ways_.empty();
    if (!rested_) Explore(scene, homotopy);
    const double checked_s = kCheckedS + scene.top_speed_mps / profile_.drive.max_acceleration_mps2;
    const double gap_m = GapToKeep(scene.fixed, problem);
    for (Way& way : ways_) way.feasible_s = FeasibleTime(way.band, scene.fixed, gap_m, checked_s);
    Choose(homotopy.Of(scene.course), checked_s);
    const Twist2 command =
        Paced(CommandFrom(ways_.front(), scene, problem, checked_s), problem, profile_.drive, outline_);
    if (std::abs(command.vx) >= kStalledMps || !CanEaseOffWall(ways_.front().band, scene)) return command;
    return Paced({.vx = scene.gear * kEasingMps}, problem, profile_.drive, outline_);
  }

 private:
  struct Way {
    Band band;
    double cost = 0;
    bool is_chosen = false;
    Signature signature;
    double feasible_s = 0;
    double handicapped_cost = 0;
  };

  void CarryOn(const BandScene& scene, const Homotopy& homotopy, double period_s) {
    for (Way& way : ways_) way.band = CarryOver(std::move(way.band), scene, period_s);
    std::erase_if(ways_, [](const Way& way) { return way.band.empty(); });
    for (Way& way : ways_) {
      way.cost = OptimiseBand(scene, way.is_chosen ? options_.iterations : options_.iterations / 2, way.band);
      way.signature = homotopy.Of(way.band);
    }
  }

  // Unless nothing could be clearly better, adds one band: by turns in a new way, and afresh along the path, which
  // rescues a band that is caught on something.
  void Explore(const BandScene& scene, const Homotopy& homotopy) {
    const double least_cost = kOpenMetreCost * (scene.goal() - scene.start.local_from_body.position()).norm();
    if (!ways_.empty() && (1 - options_.switch_gain) * ways_.front().cost < least_cost) return;
    seeks_other_way_ = !seeks_other_way_ && !ways_.empty();
    std::vector<Point2> path = scene.course;
    if (seeks_other_way_) {
      if (options_.bands == 1) return;
      std::vector<Signature> known(ways_.size());
      std::ranges::transform(ways_, known.begin(), &Way::signature);
      path = homotopy.FindOtherWay(known);
    }
    if (path.empty()) return;
    Way way{.band = SeedBand(path, scene)};
    way.cost = OptimiseBand(scene, 2 * options_.iterations, way.band);
    way.signature = homotopy.Of(way.band);
    ways_.push_back(std::move(way));
  }

  // Keeps the best band of each way, the best first. The way of the path has a lead, since its planner knows more.
  void Choose(const Signature& of_path, double checked_s) {
    for (Way& way : ways_) {
      const bool stays = ways_.front().is_chosen && AreSameWay(way.signature, ways_.front().signature);
      way.handicapped_cost = way.cost * (stays ? 1 - options_.switch_gain : 1) *
                             (way.is_chosen ? 1 - kRenewalGain : 1) *
                             (AreSameWay(way.signature, of_path) ? 1 - options_.switch_gain / 2 : 1);
    }
    std::ranges::stable_sort(
        ways_, {}, [&](const Way& way) { return std::tuple(way.feasible_s < checked_s, way.handicapped_cost); });
    std::vector<Way> kept;
    for (Way& way : ways_) {
      const auto is_same = [&](const Way& better) { return AreSameWay(better.signature, way.signature); };
      if (std::ssize(kept) == options_.bands || std::ranges::any_of(kept, is_same)) continue;
      if (!kept.empty() && way.cost > kHopelessShare * kept.front().cost) continue;
      way.is_chosen = kept.empty();
      kept.push_back(std::move(way));
    }
    ways_ = std::move(kept);
  }

  // Under steady acceleration, the mean velocity of two periods is what the robot should have after one. Where no band
  // is feasible throughout, the robot can stop within the part that is.
  Twist2 CommandFrom(const Way& way, const BandScene& scene, const LocalProblem& problem, double checked_s) const {
    const Twist2 velocity = MeanVelocity(way.band, 2 * problem.motion.period_s);
    const double speed_mps = std::hypot(velocity.vx, velocity.vy);
    if (way.feasible_s == 0 || (scene.is_car() && scene.gear * velocity.vx <= 0)) return {};
    const Point2& position = scene.start.local_from_body.position();
    double left_m = LengthOf(problem.path) + (problem.path.front() - position).norm();
    if (scene.stops_at_goal)
      left_m = LengthOf(scene.course) + (scene.is_car() ? 0 : (scene.course.front() - position).norm());
    if (way.feasible_s < checked_s) {
      const Twist2 mean = MeanVelocity(way.band, way.feasible_s);
      left_m = std::min(left_m, std::hypot(mean.vx, mean.vy) * way.feasible_s);
    }
    const double most_mps = SpeedToStopIn(left_m, profile_.drive);
    const double share = speed_mps > most_mps ? most_mps / speed_mps : 1;
    return {share * velocity.vx, share * velocity.vy, share * velocity.wz};
  }

  TebOptions options_;
  RobotProfile profile_;
  BodyOutline outline_;
  GearChoice gear_;
  std::vector<Way> ways_;
  Point2 path_end_ = Point2::Zero();
  bool rested_ = false;
  bool seeks_other_way_ = false;
};

void TebOptions::Declare(const OptionTable& table) {
  table.Add("horizon_s", horizon_s, 1, 10, "A band reaches as far along the path as top speed does in this time.");
  table.Add("comfortable_gap_m", comfortable_gap_m, 0.05, 2, "Where there is room, the robot keeps this much.");
  table.Add("mover_gap_m", mover_gap_m, 0.05, 2, "The same, from where a person or another robot will be.");
  table.Add("bands", bands, 1, 8, "The most ways round the obstacles that are kept at once.");
  table.Add("iterations", iterations, 2, 50, "Of the optimiser, for each band in each step.");
  table.Add("switch_gain", switch_gain, 0, 0.9, "Another way is taken only if it costs this share less.");
}

Teb::Teb(const TebOptions& options, const RobotProfile& profile) : bands_(std::make_unique<Bands>(options, profile)) {}
Teb::~Teb() = default;

Twist2 Teb::Steer(const LocalProblem& problem) { return bands_->Steer(problem); }

}  // namespace covey
