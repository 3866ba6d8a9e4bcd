// A mission's report as one HTML file, which needs no other and uses no network.
#pragma once

#include <string>

#include "server/report/account.h"

namespace covey {

// The account is in it as JSON, in the element whose id is "account". The page's script draws the rest from that.
std::string RenderPage(const MissionAccount& account);

}  // namespace covey
