// A fleet as Prometheus, Grafana's queries and a Python client see it.
#include <absl/strings/str_replace.h>
#include <gmock/gmock.h>
#include <httplib.h>
#undef _res  // It comes with <resolv.h>, and Eigen uses the name.

#include <cmath>
#include <csignal>
#include <regex>

#include "shared/formats/files.h"
#include "shared/rpc/address.h"
#include "tests/support/eventually.h"
#include "tests/support/results.h"
#include "tests/system/programs.h"

namespace covey {
namespace {

class Monitored : public SystemTest {
 protected:
  // The script has the scratch folder as $0.
  std::unique_ptr<ChildProcess> Shell(const std::string& script, const std::string& log) {
    return Must(ChildProcess::Start("/bin/sh", {"-c", script, folder_.path()}, Path(log + ".log")));
  }

  void ExpectPasses(const std::string& script) {
    EXPECT_EQ(Shell("exec >&2; " + script, "script")->Wait(kTestPatience), 0) << script << '\n' << Log("script");
  }

  std::unique_ptr<ChildProcess> Python(const std::string& arguments, const std::string& log) {
    return Shell(R"(PYTHONPATH="$0:docs" exec /usr/bin/python3 -B )" + arguments, log);
  }

  void MakeStubs() {
    ExpectPasses(R"(standard=/usr/share/grpc-proto/grpc
        protoc -I proto -I $standard/health/v1 -I $standard/reflection/v1alpha --python_out="$0" --grpc_out="$0" \
          --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin proto/covey/v1/*.proto health.proto reflection.proto)");
  }

  void MakeCertificates() {
    const std::string pki = "--dir=" + Path("pki");
    ASSERT_EQ(Run({"covey", "pki", "init", pki}).status, 0);
    for (const char* role : {"server", "robot", "driver", "operator"}) {
      ASSERT_EQ(Run({"covey", "pki", "issue", role, "one", pki}).status, 0);
    }
  }

  // `tls` needs `MakeCertificates`.
  void StartDaemons(bool tls) {
    Words server{"covey-server", "--db", Path("site.db"), "--listen=127.0.0.1:0", "--metrics=127.0.0.1:0"};
    if (tls) server.push_back("--tls=" + Path("pki/server/one"));
    server_ = StartDaemon(server, "server");
    server_pages_ = PagesOf(server_);
    Words agent{"covey-agent",          "--name=one",
                "--robot=turtlebot",    "--server",
                server_.address,        "--state",
                Path("state"),          "--start=1,1,0",
                "--listen=127.0.0.1:0", "--metrics=127.0.0.1:0"};
    if (tls) agent.push_back("--tls=" + Path("pki/robot/one"));
    agent_ = StartDaemon(agent, "agent");
    agent_pages_ = PagesOf(agent_);
  }

  static std::string Deployed(const std::string& file) { return Must(ReadFile("deploy/" + file, 1 << 20)); }

  static std::string PagesOf(const Daemon& daemon) {
    return AnnouncedAddress(daemon.process->ReadLine(kTestPatience).value()).value().ToString();
  }

  // With the files of deploy/, but for the ports and the pace.
  void StartPrometheus() {
    folder_.Write("alerts.yml", Deployed("alerts.yml"));
    folder_.Write("prometheus.yml",
                  absl::StrReplaceAll(Deployed("prometheus.yml"), {{"127.0.0.1:7401", server_pages_},
                                                                   {"127.0.0.1:7411", agent_pages_},
                                                                   {"scrape_interval: 5s", "scrape_interval: 1s"}}));
    prometheus_ = Shell(R"(exec prometheus --config.file="$0/prometheus.yml" --storage.tsdb.path="$0/series" \
                             --web.listen-address=127.0.0.1:0)",
                        "prometheus");
    const std::regex listening(R"("Listening on" address=(\S+)\n)");
    ASSERT_TRUE(Eventually([&] {
      const std::string log = Log("prometheus");
      std::smatch found;
      if (std::regex_search(log, found, listening)) queries_ = found[1];
      return !queries_.empty() || prometheus_->Wait();
    }));
    ASSERT_FALSE(queries_.empty()) << Log("prometheus");
  }

  static std::string Fetch(const std::string& address, const std::string& path, const httplib::Params& query = {}) {
    const httplib::Result reply = httplib::Client("http://" + address).Get(path, query, httplib::Headers{});
    return reply ? reply->body : "";
  }

  // The first number that Prometheus gives for an expression, or NaN.
  double Ask(const std::string& expression) const {
    const auto reply = nlohmann::json::parse(Fetch(queries_, "/api/v1/query", {{"query", expression}}), nullptr, false);
    if (!reply.contains("data")) return NAN;
    for (const nlohmann::json& series : reply["data"]["result"]) {
      if (const double value = std::stod(series["value"][1].get<std::string>()); !std::isnan(value)) return value;
    }
    return NAN;
  }

  void ExpectTheDashboardToHaveData() {
    const auto dashboard = nlohmann::json::parse(Deployed("grafana/dashboard.json"));
    int asked = 0;
    for (const nlohmann::json& panel : dashboard["panels"]) {
      for (const nlohmann::json& target : panel.value("targets", nlohmann::json::array())) {
        EXPECT_FALSE(std::isnan(Ask(target["expr"]))) << target["expr"];
        ++asked;
      }
    }
    EXPECT_GE(asked, dashboard["panels"].size() - 1);  // All but the map.
  }

  // Their own tests are of made-up series, which could not show that a name is wrong.
  void ExpectTheAlertsToNameRealSeries() {
    const std::string rules = Deployed("alerts.yml");
    const std::regex selector(R"(covey_\w+(\{[^}]*\})?)");
    for (std::sregex_iterator one(rules.begin(), rules.end(), selector), end; one != end; ++one) {
      EXPECT_FALSE(std::isnan(Ask(one->str()))) << one->str();
    }
  }

  Daemon server_;
  Daemon agent_;
  std::string server_pages_;
  std::string agent_pages_;
  std::unique_ptr<ChildProcess> prometheus_;
  std::string queries_;
};

TEST_F(Monitored, PromtoolPassesTheConfigurationAndTheAlerts) {
  ExpectPasses("promtool check config deploy/prometheus.yml");
  ExpectPasses("promtool test rules deploy/alerts_test.yml");
}

TEST_F(Monitored, PrometheusAnswersEveryQueryAboutAMissionThatAPythonClientRanOverTls) {
  MakeCertificates();
  MakeStubs();
  StartDaemons(/*tls=*/true);
  StartPrometheus();
  ASSERT_TRUE(Eventually([&] { return Ask("sum(up)") == 2; })) << Log("prometheus");
  const auto simulator = Start({"covey-sim", "--world", world_, "--robot=turtlebot", "--agent",
                                agent_.address + "@1,1,0", "--speed=30", "--tls=" + Path("pki/driver/one")},
                               "simulator");

  const auto client = Python(R"(docs/client.py --tls "$0/pki/operator/one" --server )" + server_.address, "client");
  std::string printed;
  while (const std::optional<std::string> line = client->ReadLine(kTestPatience)) printed += *line + '\n';
  ASSERT_EQ(client->Wait(kTestPatience), 0) << printed << Log("client");
  EXPECT_THAT(printed, testing::ContainsRegex("mission_queued.*mission_started.*last_pass.*mission_ended.*_COMPLETE"));

  ASSERT_TRUE(Eventually([&] { return Ask(R"(covey_missions{state="complete"})") == 1; }));
  ASSERT_TRUE(Eventually([&] { return Ask("min(covey_agent_step_duration_seconds_count)") > 0; }));
  ExpectTheDashboardToHaveData();
  ExpectTheAlertsToNameRealSeries();
  EXPECT_NEAR(Ask("covey_explored_square_meters"), kFloorM2, 0.15 * kFloorM2);
  EXPECT_GT(Ask(R"(max_over_time(covey_robot_position_meters{axis="x"}[5m]))"), 4);  // Beyond the first room.
  EXPECT_EQ(Ask(R"(sum(covey_robot_state{robot="one"}))"), 1);
  EXPECT_EQ(Ask(R"(covey_agent_linked{robot="one"})"), 1);
  EXPECT_TRUE(std::isnan(Ask(R"(count by (__name__) (count by (__name__, job) ({__name__=~"covey_.+"})) > 1)")));

  for (const std::string& pages : {server_pages_, agent_pages_}) {
    EXPECT_EQ(Fetch(pages, "/healthz"), "ok\n");
    folder_.Write("page", Fetch(pages, "/metrics"));
    ExpectPasses(R"(test -s "$0/page" && promtool check metrics <"$0/page")");
  }
}

TEST_F(Monitored, EachDaemonDescribesItselfToPythonAndStopsWhileItsHealthIsWatched) {
  MakeStubs();
  StartDaemons(/*tls=*/false);
  for (const auto& [daemon, call] :
       {std::pair(&agent_, "covey.v1.RobotService/Drive"), {&server_, "covey.v1.OperatorService/SubmitMission"}}) {
    const auto probe = Python("tests/system/standard_services.py " + daemon->address, "probe");
    ASSERT_THAT(probe->ReadLine(kTestPatience).value_or(""), testing::HasSubstr(call)) << Log("probe");
    EXPECT_EQ(probe->ReadLine(kTestPatience), "check SERVING");
    EXPECT_EQ(probe->ReadLine(kTestPatience), "watch SERVING");
    EXPECT_EQ(daemon->process->Stop(), 0);
    EXPECT_EQ(probe->Wait(kTestPatience), 0) << Log("probe");
  }
}

// Each is refused before it listens.
TEST_F(Monitored, AnAgentsMetricsNeedConsentBeyondLoopbackAndAPortOfTheirOwn) {
  Words agent{"covey-agent", "--robot=turtlebot", "--follow-wall=left", "--listen=127.0.0.1:0", "--metrics=0.0.0.0:0"};
  ExpectFailure(Run(agent), 2, "accept that with --insecure-metrics");
  agent.back() = "--metrics=127.0.0.1:0";
  const Daemon alone = StartDaemon(agent, "agent");
  const std::string pages = PagesOf(alone);
  EXPECT_THAT(Fetch(pages, "/metrics"), testing::HasSubstr("covey_agent_frame_age_seconds"));
  agent.back() = "--metrics=" + pages;
  const Finished second = Run(agent);
  EXPECT_NE(second.status, 0);
  EXPECT_THAT(second.errors, testing::HasSubstr(pages));
}

}  // namespace
}  // namespace covey
