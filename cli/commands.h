// The commands of `covey`, each in a file of its own.
#pragma once

#include "shared/config/command_line.h"

namespace covey {

void AddSimulateCommand(Command covey);
void AddSlamCommand(Command covey);
void AddLocalizeCommand(Command covey);
void AddEvaluateCommand(Command covey);
void AddGraphOptimizeCommand(Command graph);
void AddMissionSubmitCommand(Command mission);
void AddMissionListCommand(Command mission);
void AddMissionShowCommand(Command mission);
void AddMissionPauseCommands(Command mission);
void AddMissionCancelCommand(Command mission);
void AddRobotListCommand(Command robot);
void AddRobotStopCommands(Command robot);
void AddRobotSetCommand(Command robot);
void AddRobotOctreeCommands(Command robot);
void AddRobotTeleopCommand(Command robot);
void AddMapLibraryCommands(Command map);
void AddMapNotesCommands(Command map);
void AddMapListCommand(Command map);
void AddMapExportCommand(Command map);
void AddMapInfoCommand(Command map);
void AddWatchCommand(Command covey);
void AddObstaclesCommand(Command covey);
void AddDbCommands(Command covey);
void AddReportCommand(Command covey);
void AddPkiCommands(Command covey);
void AddAuditCommand(Command covey);
void AddConfigCommand(Command covey);

}  // namespace covey
