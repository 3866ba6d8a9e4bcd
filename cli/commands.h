// The commands of `covey`, each in a file of its own.
#pragma once

#include "shared/config/command_line.h"

namespace covey {

void AddSimulateCommand(Command covey);
void AddSlamCommand(Command covey);
void AddEvaluateCommand(Command covey);
void AddMapInfoCommand(Command map);
void AddConfigCommand(Command covey);

}  // namespace covey
