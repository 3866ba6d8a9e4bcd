// `GetScene`, to and from plain structs.
#pragma once

#include <absl/status/statusor.h>

#include "covey/v1/operator.pb.h"
#include "shared/messages/scene.h"

namespace covey {

void ToProto(const SceneWish& wish, v1::GetSceneRequest& proto);
void ToProto(const Scene& scene, v1::GetSceneResponse& proto);

absl::StatusOr<SceneWish> FromProto(const v1::GetSceneRequest& proto);
absl::StatusOr<Scene> FromProto(const v1::GetSceneResponse& proto);

}  // namespace covey
