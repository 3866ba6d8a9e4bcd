// Maps recorded frames with a particle filter. Each robot gets a map of its own.
#pragma once

#include <deque>

#include "agent/mapping/local_mapper.h"
#include "cli/rbpf/particle_mapper.h"
#include "cli/replay/log_mapper.h"

namespace covey {

class ParticleReplay : public LogMapper {
 public:
  ParticleReplay(const LocalMapperOptions& local, const MapperOptions& map, int particles);

  absl::Status StartRobot(const std::string& name) override;
  absl::Status Add(const SensorFrame& frame) override;
  bool HasKeyframe() const override { return !robots_.back().keyframes.empty(); }
  std::vector<MapWithPaths> Finish(Coverage coverage) override;
  MappingCounts counts() override;

 private:
  struct Robot {
    std::string name;
    LocalMapper tracker;
    ParticleMapper filter;
    std::vector<StampedPose> local_path;
    std::vector<std::pair<size_t, Keyframe>> keyframes;  // With their indices in `local_path`.
    std::vector<size_t> views;                           // Likewise.
    size_t keyframes_viewed = 0;
  };

  // Fuses the keyframes since the last view, and hands them to the filter as one.
  static void CloseView(Robot& robot);

  LocalMapperOptions local_;
  double resolution_m_;
  int particles_;
  std::deque<Robot> robots_;
};

}  // namespace covey
