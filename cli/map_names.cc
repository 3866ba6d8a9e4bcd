#include "cli/map_names.h"

#include "shared/rpc/robot_name.h"
#include "shared/status/status.h"

namespace covey {

Flag AddMapName(Command command, const std::string& flag, std::optional<MapName>& name, const std::string& help) {
  const auto parse = [&name](std::string_view text) {
    const size_t at = text.find('@');
    MapName& parsed = name.emplace(MapName{std::string(text.substr(0, at))});
    COVEY_RETURN_IF_ERROR(CheckRobotName(parsed.name));
    if (at != std::string_view::npos &&
        (!ParseArgument(text.substr(at + 1), parsed.version).ok() || parsed.version < 1)) {
      return absl::InvalidArgumentError("has no version after its @; write a number from 1, as in lab@2");
    }
    return absl::OkStatus();
  };
  return command.AddParsed(flag, "NAME[@VERSION]", false, parse, help);
}

}  // namespace covey
