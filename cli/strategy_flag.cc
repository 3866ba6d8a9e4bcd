#include "cli/strategy_flag.h"

#include <absl/strings/str_join.h>

#include <string>
#include <vector>

#include "shared/formats/words.h"
#include "shared/messages/names.h"

namespace covey {

void AddStrategyFlag(Command command, std::optional<Strategy>& strategy) {
  std::vector<std::string> names;
  for (const auto& [value, name] : kStrategyNames) names.emplace_back(name);
  const auto parse = [names, &strategy](std::string_view text) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const size_t index, ParseChoice(text, names));
    strategy = kStrategyNames[index].first;
    return absl::OkStatus();
  };
  command.AddParsed("--strategy", "NAME", false, parse,
                    "How frontiers are shared out: " + absl::StrJoin(names, ", ") + ".");
}

}  // namespace covey
