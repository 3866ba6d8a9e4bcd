#include "agent/control/recovery.h"

namespace covey {
namespace {

constexpr double kMovementM = 0.05;
constexpr double kMovementRad = 0.2;
constexpr double kProgressM = 0.4;

}  // namespace

void RecoveryOptions::Declare(const OptionTable& table) {
  table.Add("wait_s", wait_s, 0.5, 600, "How long a robot that cannot move waits before it tries something else.");
  table.Add("no_progress_s", no_progress_s, 2, 600, "The same, for one that moves but gets no nearer to its goal.");
}

RecoveryLadder::RecoveryLadder(const RecoveryOptions& options, double time_s, const Pose2& local_from_body)
    : options_(options), moved_to_(local_from_body), moved_s_(time_s), progressed_s_(time_s) {}

Remedy RecoveryLadder::Update(double time_s, const Pose2& local_from_body, double progress_m) {
  if (progress_m > progressed_to_m_ + kProgressM) {
    progressed_to_m_ = progress_m;
    progressed_s_ = time_s;
    rung_ = Remedy::kNone;
  }
  if (Distance(moved_to_, local_from_body) > kMovementM || AngleBetween(moved_to_, local_from_body) > kMovementRad) {
    moved_to_ = local_from_body;
    moved_s_ = time_s;
  }
  const bool stands = time_s - moved_s_ >= options_.wait_s;
  const bool wanders = time_s - progressed_s_ >= options_.no_progress_s + options_.wait_s;
  if (!stands && !wanders) return Remedy::kNone;
  moved_s_ = progressed_s_ = time_s;
  if (rung_ != Remedy::kGiveUp) rung_ = static_cast<Remedy>(static_cast<int>(rung_) + 1);
  return rung_;
}

}  // namespace covey
