#include "shared/formats/relations.h"

#include "shared/formats/text_reader.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<std::vector<Relation>> ReadRelations(const std::filesystem::path& path) {
  std::vector<Relation> relations;
  COVEY_RETURN_IF_ERROR(ReadNumberRows(path, "time1 time2 x y z roll pitch yaw", [&](std::span<const double> row) {
    relations.push_back({row[0], row[1], Pose2(row[2], row[3], row[7])});
    return absl::OkStatus();
  }));
  return relations;
}

}  // namespace covey
