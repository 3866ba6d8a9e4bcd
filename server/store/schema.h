// The tables of the server's database.
#pragma once

#include "shared/sqlite/database.h"

namespace covey {

const Schema& ServerSchema();

}  // namespace covey
