#include "agent/localization/options.h"

namespace covey {

void LocalizationOptions::Declare(const OptionTable& table) {
  table.Add("least_particles", least_particles, 10, 10000, "The particle filter keeps at least this many.");
  table.Add("most_particles", most_particles, 10, 100000, "And up to this many, while they are spread out.");
  table.Add("wander_speed_mps", wander_speed_mps, 0.05, 1,
            "A robot that is unsure where it is drives no faster than this.");
  table.Add("wander_distance_m", wander_distance_m, 0, 1000,
            "It drives at most this far by itself to find out; with 0 it stands.");
}

}  // namespace covey
