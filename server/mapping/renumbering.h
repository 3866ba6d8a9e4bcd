// How the submaps' ids change when some are forgotten.
#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "server/mapping/anchor.h"

namespace covey {

// For each old id, the new one; nothing if the submap is forgotten. The rest keep their order.
using Renumbering = std::vector<std::optional<SubmapId>>;

// Gives a submap's id its new value. Returns false if there is none.
inline bool Renumber(const Renumbering& ids, SubmapId& id) {
  const std::optional<SubmapId> now = ids[id];
  if (now) id = *now;
  return now.has_value();
}

template <typename T>
void RenumberKeys(const Renumbering& ids, std::map<SubmapId, T>& by_submap) {
  for (auto& [id, value] : std::exchange(by_submap, {})) {
    if (const std::optional<SubmapId> now = ids[id]) by_submap.emplace(*now, std::move(value));
  }
}

// Keeps those of `items` for which `renumber`, which may change them, returns true.
template <typename Items, typename Function>
void RenumberEach(Items& items, Function renumber) {
  for (auto& item : std::exchange(items, {})) {
    if (renumber(item)) items.push_back(std::move(item));
  }
}

}  // namespace covey
