#include "cli/client/operator_client.h"
#include "tests/system/operating.h"

namespace covey {
namespace {

using Watching = Operating;

TEST_F(Watching, ASceneHasTheMapTheRouteTheFrontiersAndOnRequestTheTrees) {
  StartFleet();
  const OperatorClient client =
      Must(OperatorClient::Connect(AnnouncedAddress("x listening on " + server_.address).value()));
  Must(client.Submit({}));
  Scene scene;
  ASSERT_TRUE(Eventually([&] {
    Drive(0.2);
    scene = Must(client.Look({.most_cells = 40, .with_trees = true}));
    return scene.routes.contains("robot1") && !scene.frontiers.empty() && scene.trees.at(0).nodes.size() > 5;
  }));
  EXPECT_LE(std::max(scene.grid.width(), scene.grid.height()), 40);
  EXPECT_GT(std::ranges::count(scene.grid.cells(), Occupancy::kOccupied), 0);
  EXPECT_LT((scene.routes.at("robot1").front() - Pose().position()).norm(), 1);
  for (size_t node = 1; node < scene.trees[0].nodes.size(); ++node) EXPECT_LT(scene.trees[0].parents[node], node);
  const Scene bare = Must(client.Look({}));
  EXPECT_TRUE(bare.trees.empty() && bare.grid.cells().empty());
}

TEST_F(Watching, IntoAPipeItPrintsPlainLinesAndOutlastsARestartOfTheServer) {
  StartFleet();
  const auto watch = Start({"covey", "watch", "--server", server_.address}, "watch");
  const auto await = [&](const std::string& text) {
    while (const std::optional<std::string> line = watch->ReadLine(kTestPatience)) {
      EXPECT_EQ(line->find('\033'), std::string::npos);
      if (line->find(text) != std::string::npos) return true;
    }
    return false;
  };
  ASSERT_TRUE(await("No mission yet"));
  ASSERT_TRUE(await("robot1"));
  StartServer(std::string(server_.address));
  ASSERT_EQ(Run({"covey", "mission", "submit", "explore", "--server", server_.address}).status, 0);
  EXPECT_TRUE(await("mission 1: "));
  watch->Signal(SIGINT);
  EXPECT_EQ(watch->Wait(kTestPatience), 0);
}

}  // namespace
}  // namespace covey
