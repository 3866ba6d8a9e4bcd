// The calls of `OperatorService` that serve the library of saved maps.
#pragma once

#include <absl/status/status.h>

#include "covey/v1/operator.pb.h"
#include "server/site/site.h"

namespace covey {

absl::Status Answer(Site& site, const v1::SaveMapRequest& request, v1::SaveMapResponse& response);
absl::Status Answer(Site& site, const v1::ImportMapRequest& request, v1::ImportMapResponse& response);
absl::Status Answer(Site& site, const v1::UseMapRequest& request, v1::UseMapResponse& response);
absl::Status Answer(Site& site, const v1::EditMapNotesRequest& request, v1::EditMapNotesResponse& response);
absl::Status Answer(Site& site, const v1::GetSavedMapRequest& request, v1::GetSavedMapResponse& response);

}  // namespace covey
