// The target emu against sim, and stock Smoothieware on it.
#include <algorithm>

#include "harness/scenario/scenario.hpp"
#include "sim/host_cpu/assumed_costs.hpp"
#include "tests/end_to_end/bench.hpp"

namespace stepbench::test {
namespace {

harness::InterruptProfile interrupt_of(const Report& report, std::string_view name) {
  const auto found =
      std::ranges::find(report.cpu.interrupts, name, &harness::InterruptProfile::name);
  if (found == report.cpu.interrupts.end()) throw std::runtime_error("no " + std::string(name));
  return *found;
}

Report profile_of(const std::string& scenario, Arguments more = {}) {
  more.insert(more.begin(), {"run", "scenarios/profiling/" + scenario, "--json"});
  return run_stepbench(more).report();
}

// Where a run is cut off at a moment, the two targets are a little further apart in the move.
bool is_cut_in_motion(const harness::Scenario& scenario) {
  using enum harness::Event::Kind;
  return std::ranges::any_of(scenario.events, [](const harness::Event& event) {
    return event.kind == stop || event.kind == kill || event.kind == reset || event.kind == set_pin;
  });
}

TEST(Emu, EveryScenarioGivesTheSameVerdictPositionsAndPulsesAsOnSim) {
  Arguments on_sim{"run", "--json"};
  std::map<std::string, double> steps_allowed;
  for (const auto& file : fs::recursive_directory_iterator(source_dir() / "scenarios")) {
    if (file.path().extension() != ".toml") continue;
    const harness::Scenario scenario = harness::load_scenario(file.path());
    if (!scenario.interrupt_cycles.empty()) continue;  // only sim can be told what code costs
    on_sim.push_back(file.path());
    steps_allowed[file.path()] = is_cut_in_motion(scenario) ? 3 : 0;
  }
  Arguments on_emu = on_sim;
  on_sim.push_back("--target=sim");
  on_emu.push_back("--target=emu");
  const std::vector<Report> sims = run_stepbench(on_sim).reports();
  const std::vector<Report> emus = run_stepbench(on_emu).reports();
  ASSERT_EQ(sims.size(), steps_allowed.size());
  ASSERT_EQ(emus.size(), steps_allowed.size());

  for (std::size_t i = 0; i < sims.size(); ++i) {
    SCOPED_TRACE(harness::summary_of(emus[i]));
    EXPECT_EQ(emus[i].cpu.timing, harness::Timing::modelled);
    EXPECT_EQ(emus[i].verdict, sims[i].verdict);
    EXPECT_EQ(rules_of(emus[i]), rules_of(sims[i]));
    const double allowed = steps_allowed.at(sims[i].scenario);
    for (const auto& [name, motor] : sims[i].motors) {
      const harness::MotorReport& other = emus[i].motors.at(name);
      EXPECT_NEAR(other.position_steps.value_or(-9), motor.position_steps.value_or(9), allowed)
          << name;
      EXPECT_NEAR(other.pulses.value_or(0), motor.pulses.value_or(9), allowed) << name;
    }
  }
}

TEST(Emu, SimsAssumedInterruptCostsAreWithinATenthOfTheProfile) {
  const Report print = profile_of("print.toml");
  const Report timers = profile_of("timers.toml");
  for (const auto& [name, cycles] : sim::assumed::interrupt_costs) {
    const Report& source = name == "TIMER1" || name == "TIMER2" ? timers : print;
    const double mean = interrupt_of(source, name).cycles.mean;
    EXPECT_NEAR(cycles, mean, mean / 10) << "set " << name << " in sim/host_cpu/assumed_costs.hpp";
  }
}

TEST(Emu, AJobThatOutrunsThePlannerTakesAsLongOnSimWithinAFifth) {
  const auto seconds_on = [](const std::string& target) {
    return profile_of("short_moves.toml", {"--target", target, "--set", "config.acceleration=30000",
                                           "--set", "event.1.at_line=1", "--set", "event.1.do=send",
                                           "--set", "event.1.gcode=M220 S400"})
        .time.motion_s.value_or(0);
  };
  const double emu_s = seconds_on("emu");
  EXPECT_GT(emu_s, 0.2) << "the motion alone takes 0.14 s; make this job harder";
  EXPECT_NEAR(seconds_on("sim"), emu_s, emu_s / 5)
      << "set the main loop's costs in sim/host_cpu/assumed_costs.hpp";
}

class Stock : public Bench {
 protected:
  void SetUp() override {
    const auto bin = smoothie_bin();
    if (!bin) GTEST_SKIP() << "STEPBENCH_SMOOTHIE_BIN is not set";
    firmware = *bin;
  }

  std::string firmware;
};

TEST_F(Stock, SmoothiewarePrintsALayerWithTenTimesTheStepInterruptCyclesOfOurCore) {
  const Report stock = profile_of("print.toml", {"--firmware", firmware});
  const Report ours = profile_of("print.toml");
  ASSERT_EQ(stock.verdict, Verdict::pass) << harness::summary_of(stock);
  for (const auto& [name, motor] : ours.motors) {
    EXPECT_NEAR(stock.motors.at(name).position_steps.value_or(-9), motor.position_steps.value_or(9),
                1)
        << name;
  }
  // Its tick also runs before and after the print. That is left out.
  const auto tick = interrupt_of(stock, "TIMER0");
  const double ticks_in_motion =
      stock.time.motion_s.value_or(0) * harness::cycles_per_second / 1204;
  const auto steps = interrupt_of(ours, "TIMER0");
  EXPECT_LT(10 * steps.count * steps.cycles.mean, ticks_in_motion * tick.cycles.mean);
}

TEST_F(Stock, ItEndsTheStartOfARealPrintAtTheRightPositions) {
  const auto reference = reference_dir();
  if (!reference) GTEST_SKIP() << "there are no reference jobs";
  // Waiting for the heaters would take three times as long as the moves.
  shell("head -500 " + (*reference / "jobs/slic3r.gcode").string() +
        " | grep -v '^M109\\|^M190' > part.gcode");
  const Report print = stepbench({"run", "part.gcode", "--firmware", firmware, "--json"}).report();
  EXPECT_EQ(print.verdict, Verdict::pass) << harness::summary_of(print);
  EXPECT_EQ(print.motors.at("Y").position_steps, 8511);
}

// Its planner races its step interrupt there, and a few steps are made twice (docs/profiling.md).
TEST_F(Stock, ItFinishesASpiralOfShortMovesAndAnyStepTooManyIsReported) {
  const auto reference = reference_dir();
  if (!reference) GTEST_SKIP() << "there are no reference jobs";
  const Report report = stepbench({"run", *reference / "jobs/ugs_short_segments.gcode", "--machine",
                                   "mill", "--firmware", firmware, "--json"})
                            .report();
  ASSERT_EQ(report.ended, "finished") << harness::summary_of(report);
  std::int64_t furthest_off = 0;
  for (const auto& [name, steps] : {std::pair{"X", 11535}, {"Y", 15381}, {"Z", 0}}) {
    furthest_off = std::max(furthest_off,
                            std::abs(report.motors.at(name).position_steps.value_or(99) - steps));
  }
  EXPECT_LT(furthest_off, 30);
  EXPECT_EQ(std::ranges::count(rules_of(report), "position") > 0, furthest_off > 1);
}

TEST_F(Stock, ItsTickItsLongPulsesAndItsShortDirHoldShow) {
  const Report report =
      run_scenario("machine = 'mill'\ndriver.model = 'g201'\ngcode = '''\nG1 X2 F600\nG1 X0\n'''\n",
                   {"--firmware", firmware})
          .report();
  EXPECT_THAT(rules_of(report), ElementsAre("dir_hold"));
  EXPECT_GT(report.motors.at("X").min_high_ns, 2000) << "where 1 us is set";
  const auto tick = interrupt_of(report, "TIMER0");
  EXPECT_EQ(tick.period_cycles, 1204);
}

}  // namespace
}  // namespace stepbench::test
