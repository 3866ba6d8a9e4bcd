#include "tests/edge/served_site.h"

namespace covey {
namespace {

class Errands : public ServedSite {
 protected:
  static std::string ReplyTo(const ErrandRequest& errand, ServerLink& link) {
    EXPECT_TRUE(link.Write(errand));
    while (const std::optional<ServerNews> news = link.Read()) {
      if (!news->errand_reply.empty()) return news->errand_reply;
    }
    return ErrorOf(link.Close());
  }
};

TEST_F(Errands, AreMissionsForTheirOwnRobotAndEachReplacesTheLast) {
  Serve(IssueLive(Role::kServer, "main"));
  ServerLink link = Must(Link("robot1", 1, Issue(Role::kRobot, "robot1")));
  EXPECT_EQ(ReplyTo({{1, 2, 0}}, link), "the goal is mission 1");
  EXPECT_EQ(ReplyTo({{3, 4, 0.5}}, link), "the goal is mission 2");
  EXPECT_EQ(Must(site_->FindMission(1)).state, MissionState::kCancelled);
  const MissionSpec spec = Must(site_->FindMission(2)).spec;
  EXPECT_EQ(spec.robots, std::vector<std::string>{"robot1"});
  EXPECT_EQ(spec.destinations.at(0).position, Point2(3, 4));
  EXPECT_EQ(spec.destinations.at(0).yaw, 0.5);
  EXPECT_EQ(Must(Must(Connect(Issue(Role::kViewer, "bob"))).Commands(0)).at(0).who, "robot/robot1");
}

TEST_F(Errands, NeitherOvertakeAnOperatorsMissionNorUndoAPause) {
  Serve(nullptr);
  ServerLink link = Must(Link("robot1"));
  Must(site_->Submit({}));
  EXPECT_EQ(ReplyTo({}, link), "the goal is mission 2, which waits for those before it");
  Must(site_->SetPaused(2, true));
  EXPECT_THAT(ReplyTo({}, link), HasSubstr("mission 2, is paused"));
  EXPECT_EQ(Must(site_->FindMission(1)).state, MissionState::kRunning);
}

TEST_F(Errands, ThatAreNonsenseOrTooManyAreRefusedAndTheLinkGoesOn) {
  Serve(nullptr, {.errands = {1, 1e-6}});
  ServerLink link = Must(Link("robot1"));
  EXPECT_THAT(ReplyTo({{1e9, 0, 0}}, link), HasSubstr("refused: errand: map_from_body"));
  EXPECT_THAT(ReplyTo({}, link), HasSubstr("the limit on a robot's goals"));
  EXPECT_TRUE(site_->Missions().empty());
}

}  // namespace
}  // namespace covey
