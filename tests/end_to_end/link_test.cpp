// What the link does to the motion, with the whole core on the model.
#include <string>

#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

std::vector<Report> link_sweep(const std::string& scenario, const std::string& vary,
                               Arguments more = {}) {
  more.insert(more.begin(), {"sweep", "scenarios/link/" + scenario, "--json", "--vary", vary});
  return run_stepbench(more).reports();
}

TEST(Link, ShortMovesGoFromStopAndGoToSmoothAsTheWindowWidens) {
  const std::vector<Report> reports =
      link_sweep("smooth_with_eight_in_flight.toml", "host.capacity=1,2,5,8");
  ASSERT_EQ(reports.size(), 4U);
  EXPECT_THAT(verdicts_of(reports), Each(Verdict::pass));
  const auto motion_s = [&](std::size_t i) { return reports[i].time.motion_s.value_or(0); };
  const double ideal_s = reports[3].time.ideal_s.value_or(0);
  EXPECT_NEAR(ideal_s, 2.03, 0.01);
  EXPECT_GT(motion_s(0), 10);
  EXPECT_GT(motion_s(1), 1.5 * ideal_s);
  EXPECT_LT(motion_s(1), motion_s(0) / 2);
  EXPECT_NEAR(motion_s(2), ideal_s, 0.1 * ideal_s);
  EXPECT_NEAR(motion_s(3), ideal_s, 0.05 * ideal_s);
  EXPECT_EQ(reports[1].slowdown.stage, "window");
  EXPECT_EQ(reports[3].slowdown.stage, "");
}

TEST(Link, ANoisyCableEndsAtTheExactPositionOrWithAHaltThatIsNamed) {
  const std::vector<Report> reports = link_sweep("noisy_cable.toml", "seed=1,2,3,4,5,6,7,8,9,10");
  ASSERT_EQ(reports.size(), 10U);
  EXPECT_THAT(verdicts_of(reports), Contains(Verdict::pass));
  for (const Report& report : reports) {
    if (report.verdict == Verdict::pass) {
      EXPECT_EQ(report.motors.at("X").position_steps, 16'000);
    } else {
      EXPECT_THAT(report.error, HasSubstr("Ctrl-X"));
    }
  }
}

TEST(Link, AStopThatWaitsBehindTheBytesOnASlowLineIsPointedOut) {
  const std::vector<Report> reports = link_sweep("jog_after_stop.toml", "link.baud=9600,115200");
  ASSERT_EQ(reports.size(), 2U);
  EXPECT_THAT(reports[0].warnings, Contains(HasSubstr("the stop took")));
  EXPECT_THAT(reports[1].warnings, IsEmpty());
}

TEST(Link, ABurstThatIsTooSmallAndALongLatencyAreEachNamed) {
  const auto reason = [](const std::string& vary, const Arguments& more) {
    return link_sweep("smooth_with_eight_in_flight.toml", vary, more).at(0).slowdown.reason;
  };
  EXPECT_THAT(reason("host.tick_ms=20", {"--set", "host.burst=1"}), HasSubstr("host.burst"));
  EXPECT_THAT(reason("link.latency_ms=40", {"--set", "host.window=accepted"}),
              HasSubstr("lower the latency"));
}

}  // namespace
}  // namespace stepbench::test
