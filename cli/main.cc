#include "cli/commands.h"

int main(int argc, char** argv) {
  covey::CommandLine line("covey", "Explores and maps a building with a team of robots.",
                          "covey simulate --robots 3 --out run");
  covey::Command root = line.root();
  covey::AddSimulateCommand(root);
  covey::AddSlamCommand(root);
  covey::AddLocalizeCommand(root);
  covey::AddEvaluateCommand(root);
  covey::AddGraphOptimizeCommand(
      root.Subcommand("graph", "Work on pose graphs.", "covey graph optimize intel.g2o --out solved.g2o"));
  const covey::Command mission =
      root.Subcommand("mission", "Give a running fleet work, and follow it.", "covey mission submit explore --wait");
  covey::AddMissionSubmitCommand(mission);
  covey::AddMissionListCommand(mission);
  covey::AddMissionShowCommand(mission);
  covey::AddMissionPauseCommands(mission);
  covey::AddMissionCancelCommand(mission);
  const covey::Command robot =
      root.Subcommand("robot", "See, stop, set and drive a running fleet's robots.", "covey robot list");
  covey::AddRobotListCommand(robot);
  covey::AddRobotStopCommands(robot);
  covey::AddRobotSetCommand(robot);
  covey::AddRobotTeleopCommand(robot);
  covey::AddRobotOctreeCommands(robot);
  const covey::Command map =
      root.Subcommand("map", "List, save, import, export and inspect maps.", "covey map info run/map.yaml");
  covey::AddMapListCommand(map);
  covey::AddMapExportCommand(map);
  covey::AddMapLibraryCommands(map);
  covey::AddMapNotesCommands(map);
  covey::AddMapInfoCommand(map);
  covey::AddWatchCommand(root);
  covey::AddObstaclesCommand(root);
  covey::AddDbCommands(root);
  covey::AddReportCommand(root);
  covey::AddPkiCommands(root);
  covey::AddAuditCommand(root);
  covey::AddConfigCommand(root);
  return line.Run(argc, argv);
}
