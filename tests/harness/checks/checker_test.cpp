#include "harness/checker/checker.hpp"

#include <gmock/gmock.h>

#include <random>

#include "tests/support/program.hpp"

namespace stepbench::harness {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

constexpr MotorLevels idle = driver_is_enabled;
constexpr MotorLevels pulse = idle | step_is_high;
constexpr MotorLevels back = dir_is_negative;
constexpr std::uint64_t start = 100'000;

// A tick is a nanosecond, and no two limits are alike.
CheckerSetup setup_for(ActiveEdge edge = ActiveEdge::rising) {
  CheckerSetup setup{.ticks_per_second = 1e9};
  setup.drivers.fill({"test", 1900, 1700, 650, 2500, 4000, edge});
  return setup;
}

struct TimingCase {
  std::string rule;
  std::uint64_t limit;
  std::optional<double> PulseFigures::*least_ns;
  MotorLevels before;
  MotorLevels first;   // at `start`
  MotorLevels second;  // the time under test later
  ActiveEdge edge = ActiveEdge::rising;
};

void PrintTo(const TimingCase& timing, std::ostream* out) {
  *out << timing.rule << (timing.edge == ActiveEdge::rising ? "_rising" : "_falling");
}

class TimingRuleOf : public testing::TestWithParam<TimingCase> {
 protected:
  std::vector<Violation> violations_at(std::uint64_t length) {
    const TimingCase& timing = GetParam();
    Checker checker(setup_for(timing.edge));
    checker.settle(motor_y, 0, timing.before);
    checker.edge(motor_y, start, timing.first, 6);
    checker.edge(motor_y, start + length, timing.second, 7);
    EXPECT_EQ(checker.figures(motor_y).*timing.least_ns, length);
    return checker.violations();
  }
};

TEST_P(TimingRuleOf, PassesAtItsLimitAndOneTickOver) {
  EXPECT_THAT(violations_at(GetParam().limit), IsEmpty());
  EXPECT_THAT(violations_at(GetParam().limit + 1), IsEmpty());
}

TEST_P(TimingRuleOf, FiresOneTickUnderItsLimit) {
  const std::uint64_t limit = GetParam().limit;
  const std::vector<Violation> found = violations_at(limit - 1);
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].rule, GetParam().rule);
  EXPECT_EQ(found[0].motor, "Y");
  EXPECT_EQ(found[0].count, 1);
  EXPECT_EQ(found[0].line, 7);
  EXPECT_EQ(found[0].measured, limit - 1);
  EXPECT_EQ(found[0].limit, limit);
  EXPECT_DOUBLE_EQ(found[0].time_s, static_cast<double>(start + limit - 1) / 1e9);
}

constexpr ActiveEdge falling = ActiveEdge::falling;
using Figures = PulseFigures;
INSTANTIATE_TEST_SUITE_P(
    Checker, TimingRuleOf,
    testing::Values(
        TimingCase{"step_high", 1900, &Figures::min_high_ns, idle, pulse, idle},
        TimingCase{"step_low", 1700, &Figures::min_low_ns, pulse, idle, pulse},
        TimingCase{"dir_setup", 650, &Figures::min_dir_setup_ns, idle, idle | back, pulse | back},
        TimingCase{"dir_hold", 2500, &Figures::min_dir_hold_ns, idle, pulse, pulse | back},
        TimingCase{"enable_setup", 4000, &Figures::min_enable_setup_ns, 0, idle, pulse},
        TimingCase{"dir_setup", 650, &Figures::min_dir_setup_ns, pulse, pulse | back, idle | back,
                   falling},
        TimingCase{"dir_hold", 2500, &Figures::min_dir_hold_ns, pulse, idle, idle | back, falling},
        TimingCase{"enable_setup", 4000, &Figures::min_enable_setup_ns, step_is_high, pulse, idle,
                   falling}));

TEST(Checker, AStepOneTickBeforeDisablingCountsAndOneTickAfterIsLost) {
  Checker checker(setup_for());
  for (const Motor motor : {motor_x, motor_y}) checker.settle(motor, 0, idle);
  checker.edge(motor_x, start - 1, pulse);
  checker.edge(motor_x, start, step_is_high);
  checker.edge(motor_y, start, 0);
  checker.edge(motor_y, start + 1, step_is_high);

  const std::vector<Violation> found = checker.violations();
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].rule, "step_while_disabled");
  EXPECT_EQ(found[0].motor, "Y");
  EXPECT_EQ(checker.figures(motor_x).position_steps, 1);
  EXPECT_EQ(checker.figures(motor_y).position_steps, 0);
  EXPECT_EQ(checker.figures(motor_y).pulses, 1);
}

TEST(Checker, DirChangingWithTheStepHasNoSetupTime) {
  Checker checker(setup_for());
  checker.settle(motor_x, 0, idle);
  checker.edge(motor_x, start, pulse | back);
  ASSERT_EQ(checker.violations().size(), 1);
  EXPECT_EQ(checker.violations()[0].rule, "dir_setup");
  EXPECT_EQ(checker.violations()[0].measured, 0);
}

TEST(Checker, ALimitBetweenTwoTicksNeedsTheLongerOne) {
  CheckerSetup setup = setup_for();
  setup.ticks_per_second = 120e6;
  setup.drivers[motor_y].step_high_ns = 1901;  // X's is exactly 228 ticks
  Checker checker(setup);
  for (const Motor motor : {motor_x, motor_y}) {
    checker.settle(motor, 0, idle);
    checker.edge(motor, start, pulse);
    checker.edge(motor, start + 228, idle);
  }
  ASSERT_EQ(checker.violations().size(), 1);
  EXPECT_EQ(checker.violations()[0].motor, "Y");
}

TEST(Checker, NamesTheDriverAndTheSettingToRaise) {
  Checker checker(setup_for());
  checker.settle(motor_x, 0, idle);
  checker.edge(motor_x, start, pulse);
  checker.edge(motor_x, start + 1210, idle);
  EXPECT_EQ(checker.violations().at(0).what, "STEP high for 1.21 us, test needs 1.90 us");
  EXPECT_EQ(checker.violations().at(0).advice, "Raise microseconds_per_step_pulse to 2.");
}

TEST(Checker, MeasuresNothingAcrossASettlingSample) {
  Checker checker(setup_for());
  checker.settle(motor_x, 0, idle);
  checker.edge(motor_x, start, pulse);
  checker.settle(motor_x, start + 1, idle | back);
  checker.edge(motor_x, start + 2, pulse | back);
  EXPECT_THAT(checker.violations(), IsEmpty());
  EXPECT_EQ(checker.figures(motor_x).min_period_ns, std::nullopt);
}

TEST(Checker, ASampledTimeNearItsLimitIsAWarningAndACertainOneAViolation) {
  CheckerSetup setup = setup_for();
  setup.ticks_per_sample = 500;
  Checker checker(setup);
  const std::array<std::uint64_t, 3> widths{1000, 1500, 2500};
  for (std::size_t motor = 0; motor < widths.size(); ++motor) {
    checker.settle(motor, 0, idle);
    checker.edge(motor, start, pulse);
    checker.edge(motor, start + widths[motor], idle);
  }
  ASSERT_EQ(checker.violations().size(), 1);
  EXPECT_EQ(checker.violations()[0].motor, "X");
  EXPECT_THAT(checker.warnings(), testing::ElementsAre(HasSubstr("Y: step_high is too close")));
}

TEST(Checker, FindsEachShortPulseWhereverItFallsInABurst) {
  std::mt19937 random(1);
  Checker checker(setup_for());
  std::uint64_t time = Checker::max_time / 2;
  checker.settle(motor_a, time, idle);
  std::int64_t position = 0;
  std::vector<std::uint32_t> short_lines;
  for (std::uint32_t line = 1; line <= 5000; ++line) {
    const MotorLevels direction = random() % 3 == 0 ? back : 0;
    const bool is_short = random() % 97 == 0;
    checker.edge(motor_a, time += 3000, idle | direction, line);
    checker.edge(motor_a, time += 3000, pulse | direction, line);
    checker.edge(motor_a, time += is_short ? 1899 : 1900, idle | direction, line);
    position += direction != 0 ? -1 : 1;
    if (is_short) short_lines.push_back(line);
  }
  EXPECT_EQ(checker.figures(motor_a).position_steps, position);
  EXPECT_EQ(checker.figures(motor_a).pulses, 5000);
  EXPECT_EQ(checker.figures(motor_a).min_period_ns, 7899);
  ASSERT_EQ(checker.violations().size(), 1);
  EXPECT_EQ(checker.violations()[0].count, short_lines.size());
  EXPECT_EQ(checker.violations()[0].line, short_lines.at(0));
}

TEST(Checker, SynthesizesWithNoLatchOrLoop) {
  const std::string script =
      "read_verilog -sv harness/checker/rtl/pulse_checker.sv; synth -top pulse_checker -noabc; "
      "check -assert; select -assert-none t:*LATCH*; select -assert-min 1000 t:*DFF*";
  const test::Outcome yosys = test::run_program({"yosys", "-q", "-e", ".*", "-p", script});
  EXPECT_EQ(yosys.exit_code, 0) << yosys.out << yosys.err;
}

}  // namespace
}  // namespace stepbench::harness
