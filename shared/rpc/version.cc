#include "shared/rpc/version.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>

#include <algorithm>

#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::Status CheckNewEnough(const char* name, const v1::Version& version, const char* other_name,
                            const v1::Version& other) {
  if (version.program().size() > kMaxNameLength || !std::ranges::all_of(version.program(), absl::ascii_isgraph)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the version of ", name, " must be up to ", kMaxNameLength, " ASCII characters, with no spaces"));
  }
  const uint32_t protocol = std::max(version.protocol(), 1U);
  if (protocol >= other.oldest_protocol()) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(name, " speaks protocol ", protocol, ", and ", other_name,
                                                    " needs at least ", other.oldest_protocol(), "; upgrade ", name));
}

}  // namespace

v1::Version OwnVersion() {
  v1::Version version;
  version.set_program(COVEY_VERSION);
  version.set_protocol(kProtocol);
  version.set_oldest_protocol(kOldestProtocol);
  return version;
}

absl::Status CheckVersions(const v1::Version& agent, const v1::Version& server) {
  COVEY_RETURN_IF_ERROR(CheckNewEnough("covey-agent", agent, "covey-server", server));
  return CheckNewEnough("covey-server", server, "covey-agent", agent);
}

}  // namespace covey
