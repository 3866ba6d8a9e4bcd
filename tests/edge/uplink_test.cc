#include "agent/uplink/uplink.h"

#include <absl/strings/str_cat.h>

#include "server/api/metrics.h"
#include "tests/edge/served_site.h"

namespace covey {
namespace {

class ARobotsUplink : public ServedSite {
 protected:
  Outbox Boot() const { return Must(Outbox::Open(folder_ / "state", SampleHello("robot1", 1))); }
};

TEST_F(ARobotsUplink, DialsAgainAfterARenewalSoThatTheServerShowsTheNewExpiry) {
  Serve(IssueLive(Role::kServer, "main"));
  Uplink uplink(Boot(), listener_->address(), {}, IssueLive(Role::kRobot, "robot1"));
  ASSERT_TRUE(Eventually([&] { return !site_->Robots().empty(); }));

  const Certificate renewed = Must(authority_.Renew({Role::kRobot, "robot1"}, {}, 5 * kDayS));
  Metrics metrics;
  metrics.Follow(gate_);
  const std::string expiry = absl::StrCat(R"({name="robot1",role="robot"} )", renewed.valid_until);
  double time_s = 0;
  EXPECT_TRUE(Eventually([&] {
    uplink.Send({.time_s = time_s += 0.01}, std::nullopt);
    return metrics.Scrape(*site_).find(expiry) != std::string::npos;
  }));
}

TEST_F(ARobotsUplink, WithdrawsLeaveToGoOnAloneFromARobotThatIsSetAside) {
  Serve(nullptr, {.first_set_aside_s = 600});
  Uplink uplink(Boot(), listener_->address());
  Must(site_->Submit({}));
  uplink.Send({.time_s = 1, .last_keyframe = 1}, SampleKeyframe(1));
  double time_s = 1;
  const auto is_told = [&](bool may_go_on) {
    const std::optional<Directive> directive = uplink.TakeDirective();
    return directive && directive->contingency.has_value() == may_go_on;
  };
  ASSERT_TRUE(Eventually([&] {
    uplink.Send({.time_s = time_s += 0.1, .last_keyframe = 1}, std::nullopt);
    return is_told(true);
  }));
  EXPECT_TRUE(Eventually([&] {
    uplink.Send({.time_s = time_s += 0.1, .local_from_body = {1e9, 0, 0}}, std::nullopt);
    return is_told(false);
  }));
}

}  // namespace
}  // namespace covey
