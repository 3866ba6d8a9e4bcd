#include "tests/fuzz/targets.h"

#include <array>

#include "tests/fuzz/binary_targets.h"
#include "tests/fuzz/certificate_target.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/message_targets.h"
#include "tests/fuzz/mutations.h"
#include "tests/fuzz/ros_targets.h"
#include "tests/fuzz/text_targets.h"
#include "tests/fuzz/yaml_targets.h"

namespace covey {

std::span<const FuzzTarget> FuzzTargets() {
  static constexpr auto kTargets = std::to_array<FuzzTarget>({
      {"server", FuzzServer, ServerSeeds, MutateServerScript, 40},
      {"agent", FuzzAgent, AgentSeeds, MutateAgentScript, 40},
      {"blobs", FuzzBlobs, BlobSeeds, MutateBlobs},
      {"image", FuzzImage, ImageSeeds},
      {"survey", FuzzSurvey, SurveySeeds, MutateWords, 300},
      {"cdr", FuzzCdr, CdrSeeds, MutateInPlace, 10000},
      {"bag", FuzzBag, BagSeeds, MutateInPlace},
      {"carmen", FuzzCarmen, CarmenSeeds, MutateWords},
      {"g2o", FuzzG2o, G2oSeeds, MutateWords, 500},
      {"trajectory", FuzzTrajectory, TrajectorySeeds, MutateWords, 500},
      {"text", FuzzText, TextSeeds},
      {"world", FuzzWorld, WorldSeeds, MutateWords, 500},
      {"profile", FuzzProfile, ProfileSeeds, MutateWords, 500},
      {"options", FuzzOptions, OptionSeeds, MutateWords, 500},
      {"certificate", FuzzCertificate, CertificateSeeds, nullptr, 300},
  });
  return kTargets;
}

absl::Status RunChecked(const FuzzTarget& target, std::string_view input) {
  const absl::Status status = target.run(input);
  Promise(status.ok() || !status.message().empty(), "a refusal has a message");
  Promise(!absl::IsInternal(status) && !absl::IsUnknown(status), "a refusal blames the input");
  return status;
}

}  // namespace covey
