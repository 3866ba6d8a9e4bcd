#include "cli/commands.h"

namespace covey {

void AddDbCommands(Command covey) {
  covey.Subcommand("db", "Back up and check a server's database.", "covey db check site.db");
}

}  // namespace covey
