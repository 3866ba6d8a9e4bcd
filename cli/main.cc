#include "cli/commands.h"

int main(int argc, char** argv) {
  covey::CommandLine line("covey", "Explores and maps a building with a team of robots.",
                          "covey simulate --robots 3 --out run");
  covey::Command root = line.root();
  covey::AddSimulateCommand(root);
  covey::AddSlamCommand(root);
  covey::AddEvaluateCommand(root);
  const covey::Command map = root.Subcommand("map", "List, export and inspect maps.", "covey map info run/map.yaml");
  covey::AddMapInfoCommand(map);
  covey::AddConfigCommand(root);
  return line.Run(argc, argv);
}
