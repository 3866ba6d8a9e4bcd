#include "server/api/errand_desk.h"

#include <absl/strings/str_cat.h>

#include "covey/v1/fleet.pb.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kLongestErrandS = 1800;  // So that no robot can hold up the missions behind its own for ever.

}  // namespace

std::string ErrandDesk::Take(const Caller& caller, const std::string& robot, const v1::Errand& errand) {
  std::unique_lock lock(mutex_);
  Client& client = clients_[robot];
  lock.unlock();
  const RateLimit& limit = gate_.limits().errands;
  if (!client.errands.Spend(limit)) return "the goal is refused: the limit on a robot's goals is " + limit.ToString();
  const absl::StatusOr<Mission> mission = Submit(robot, errand, client);
  gate_.NoteCommand(caller, "Errand", errand, mission.status());
  if (!mission.ok()) return absl::StrCat("the goal is refused: ", mission.status().message());
  return absl::StrCat("the goal is mission ", mission->id,
                      mission->state == MissionState::kQueued ? ", which waits for those before it" : "");
}

absl::StatusOr<Mission> ErrandDesk::Submit(const std::string& robot, const v1::Errand& errand, Client& client) {
  COVEY_ASSIGN_OR_RETURN(const ErrandRequest wanted, FromProto(errand));
  const absl::StatusOr<Mission> last = site_.FindMission(client.last);
  // An operator's pause is not for a robot to undo.
  if (last.ok() && last->state == MissionState::kPaused) {
    return absl::FailedPreconditionError(absl::StrCat("its last, mission ", last->id, ", is paused"));
  }
  const Destination destination{robot, wanted.map_from_body.position(), wanted.map_from_body.yaw()};
  COVEY_ASSIGN_OR_RETURN(
      const Mission mission,
      site_.Submit(
          {.time_limit_s = kLongestErrandS, .task = Task::kGoto, .destinations = {destination}, .robots = {robot}}));
  // Only now, so that a goal which is refused does not end the drive that is under way.
  if (last.ok() && !HasEnded(last->state)) site_.Cancel(last->id).IgnoreError();
  client.last = mission.id;
  return site_.FindMission(mission.id);
}

}  // namespace covey
