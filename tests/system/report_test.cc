#include <gmock/gmock.h>

#include "tests/system/programs.h"

namespace covey {
namespace {

class ReportCommand : public SystemTest {
 protected:
  // Simulates with these flags, and returns what the report holds.
  nlohmann::json SimulateAndReport(const std::string& out, Words flags) {
    flags.insert(flags.begin(), {"covey", "simulate", "--in-process", "--world", world_, "--out", Path(out)});
    EXPECT_EQ(Run(flags).status, 0);
    const Finished run = Run({"covey", "report", "1", "--db", Path(out + "/covey.db"), "--out", Path("db.html")});
    EXPECT_EQ(run.status, 0) << run.errors;
    const std::string html = folder_.Read("db.html");
    const size_t first = html.find('{', html.find("id=\"account\""));
    return nlohmann::json::parse(html.substr(first, html.find("</script>", first) - first));
  }
};

TEST_F(ReportCommand, AgreesWithTheRunAndWithAServerThatHasItsDatabase) {
  const nlohmann::json page = SimulateAndReport("out", {"--start=1,1,0", "--start=1,3,0"});
  const double explored_m2 = nlohmann::json::parse(folder_.Read("out/summary.json"))["explored_m2"];
  EXPECT_NEAR(page["mapped_m2"].get<double>(), explored_m2, 0.005 * explored_m2);
  ASSERT_EQ(page["robots"].size(), 2);
  double shares_m2 = 0;
  for (const nlohmann::json& robot : page["robots"]) shares_m2 += robot["seen_m2"].back().get<double>();
  EXPECT_NEAR(shares_m2, page["mapped_m2"].get<double>(), 0.02);
  EXPECT_EQ(page["events"].back()["kind"], "mission_ended");
  EXPECT_EQ(page["notes"].size(), 0) << page["notes"];

  const Daemon server = StartDaemon({"covey-server", "--db", Path("out/covey.db"), "--listen=127.0.0.1:0"}, "server");
  const auto ask = [&](const std::string& id, const std::string& out) {
    return Run({"covey", "report", id, "--server", server.address, "--out", Path(out), "--json"});
  };
  EXPECT_EQ(nlohmann::json::parse(ask("1", "served.html").output)["bytes"], folder_.Read("db.html").size());
  EXPECT_TRUE(folder_.Read("served.html") == folder_.Read("db.html"));
  ExpectFailure(ask("2", "none.html"), 2, "there is no mission 2");
  ExpectFailure(ask("1", "out/covey.db"), 2, "ends in .html");
}

TEST_F(ReportCommand, ShowsAnErrandOnTheSavedMap) {
  const double floor_m2 = SimulateAndReport("first", {"--start=1,1,0"})["mapped_m2"];
  const nlohmann::json page =
      SimulateAndReport("second", {"--start=1,1,0", "--goal=3,1", "--map", Path("first/map.yaml")});
  EXPECT_NEAR(page["known_before_m2"].get<double>(), floor_m2, 0.02 * floor_m2);
  ASSERT_EQ(page["maps"].size(), 1);
  EXPECT_EQ(page["goals"][0]["map"], page["maps"][0]["id"]);
  EXPECT_NEAR(page["robots"][0]["distance_m"].get<double>(), 2, 0.5);
}

}  // namespace
}  // namespace covey
