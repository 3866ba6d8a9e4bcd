#include <gmock/gmock.h>

#include "tests/support/eventually.h"
#include "tests/system/programs.h"

namespace covey {
namespace {

class Secured : public SystemTest {
 protected:
  void Pki(Words words) {
    words.insert(words.begin(), {"covey", "pki"});
    words.push_back("--dir=" + Path("pki"));
    const Finished run = Run(words);
    ASSERT_EQ(run.status, 0) << run.errors;
  }

  std::string TlsOf(const std::string& holder) const { return "--tls=" + Path("pki/" + holder); }

  Finished As(const std::string& holder, Words words) {
    words.insert(words.begin(), "covey");
    words.insert(words.end(), {"--server", server_.address, TlsOf(holder)});
    return Run(words);
  }

  Daemon server_;
};

TEST_F(Secured, AMissionCompletesOverTlsThroughARenewalOfEveryCertificate) {
  const std::vector<Words> holders{
      {"server", "main"}, {"robot", "robot1"}, {"driver", "robot1"}, {"operator", "alice"}, {"viewer", "bob"}};
  Pki({"init"});
  for (const Words& holder : holders) Pki({"issue", holder[0], holder[1]});
  server_ =
      StartDaemon({"covey-server", "--db", Path("site.db"), "--listen=127.0.0.1:0", TlsOf("server/main")}, "server");
  const Daemon agent =
      StartDaemon({"covey-agent", "--name=robot1", "--server", server_.address, "--robot=turtlebot", "--state",
                   Path("state"), "--start=1,1,0", "--listen=127.0.0.1:0", TlsOf("robot/robot1")},
                  "agent");
  const auto simulator = Start({"covey-sim", "--world", world_, "--robot=turtlebot", "--agent",
                                agent.address + "@1,1,0", "--speed=30", TlsOf("driver/robot1")},
                               "simulator");
  ASSERT_TRUE(Eventually([&] { return Query("site.db", "SELECT count(*) FROM keyframes") > 0; }));

  // Only programs that have taken their new certificates can go on once the first are revoked.
  const nlohmann::json first =
      nlohmann::json::parse(Run({"covey", "pki", "list", "--json", "--dir", Path("pki")}).output);
  ASSERT_EQ(first.size(), 6U);
  for (const nlohmann::json& old : first) {
    if (old["role"] == "authority") continue;
    Pki({"renew", old["role"], old["name"]});
    Pki({"revoke", old["role"], old["name"], "--serial", old["serial"]});
  }
  ASSERT_TRUE(Eventually([&] { return As("viewer/bob", {"robot", "list"}).status == 0; }));

  ExpectFailure(As("viewer/bob", {"mission", "submit", "explore"}), 1, "viewer/bob may not call SubmitMission");
  const Finished mission = As("operator/alice", {"mission", "submit", "explore", "--wait", "--json"});
  ASSERT_EQ(mission.status, 0) << mission.errors;
  EXPECT_GT(nlohmann::json::parse(mission.output)["explored_m2"], 0.85 * kFloorM2);
  const nlohmann::json last = nlohmann::json::parse(As("viewer/bob", {"audit", "--json"}).output).back();
  EXPECT_EQ(last["who"], "operator/alice");
  EXPECT_EQ(last["call"], "SubmitMission");
  EXPECT_TRUE(last["error"].is_null());
}

// Each is refused before it listens.
TEST_F(Secured, APortBeyondLoopbackNeedsTlsOrConsent) {
  Pki({"init"});
  Pki({"issue", "server", "main"});
  Pki({"issue", "robot", "robot1"});
  const std::string database = "--db=" + Path("site.db");
  ExpectFailure(Run({"covey-server", database, "--listen=0.0.0.0:0"}), 2, "accept that with --insecure");
  ExpectFailure(Run({"covey-server", database, "--listen=127.0.0.1:0", "--metrics=0.0.0.0:0", TlsOf("server/main")}), 2,
                "--insecure-metrics");
  ExpectFailure(Run({"covey-server", database, "--listen=127.0.0.1:0", TlsOf("robot/robot1")}), 2, "needs a server's");
  EXPECT_FALSE(std::filesystem::exists(Path("site.db")));
  Words agent{"covey-agent", "--robot=turtlebot", "--follow-wall=left", "--listen=0.0.0.0:0"};
  ExpectFailure(Run(agent), 2, "accept that with --insecure");
  agent.insert(agent.end(), {TlsOf("robot/robot1"), "--plain-driver"});
  ExpectFailure(Run(agent), 2, "leave out --plain-driver");
}

}  // namespace
}  // namespace covey
