#include "cli/commands.h"

namespace covey {

void AddPkiCommands(Command covey) {
  covey.Subcommand("pki", "Make and revoke a site's certificates.", "covey pki init");
}

}  // namespace covey
