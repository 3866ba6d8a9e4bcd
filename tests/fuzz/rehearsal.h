// A few seconds of a simulated fleet, as the messages that passed. They are the seeds of the message targets.
#pragma once

#include <vector>

#include "covey/v1/fleet.pb.h"
#include "covey/v1/operator.pb.h"
#include "covey/v1/robot.pb.h"
#include "server/mapping/graph_state.h"
#include "shared/config/robot_profile.h"

namespace covey {

// A disc, a robot that slides and has a camera, and a car. Their sensors are coarse, so that inputs are small.
const std::vector<RobotProfile>& FuzzProfiles();

struct Rehearsal {
  struct Robot {
    std::vector<v1::DriveRequest> frames;  // These three have an entry for each step.
    std::vector<v1::LinkRequest> requests;
    std::vector<v1::LinkResponse> responses;
  };

  v1::ImportMapRequest import;  // Of the room.
  v1::SubmitMissionRequest submit;
  std::vector<Robot> robots;
  GraphState graph;
};

struct RehearsalPlan {
  size_t profile = 0;
  size_t robots = 1;
  Task task = Task::kExplore;
  bool in_saved_map = false;
  int steps = 12;
};

Rehearsal Rehearse(const RehearsalPlan& plan);

}  // namespace covey
