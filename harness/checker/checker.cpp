#include "harness/checker/checker.hpp"

#include <Vpulse_checker.h>
#include <fmt/core.h>
#include <verilated.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <string_view>

#include "harness/report/wording.hpp"

namespace stepbench::harness {
namespace {

// In the RTL's order.
enum PulseRule : std::size_t {
  step_high,
  step_low,
  dir_setup,
  dir_hold,
  enable_setup,
  step_while_disabled,
  pulse_rule_count
};

struct TimingRule {
  std::string_view name;
  double Driver::*limit_ns;
  std::optional<double> PulseFigures::*least_ns;
  std::string_view phrase;   // takes the time that was measured
  std::string_view setting;  // of the machine's config
};

constexpr std::array<TimingRule, step_while_disabled> timing_rules{{
    {"step_high", &Driver::step_high_ns, &PulseFigures::min_high_ns, "STEP high for {}",
     "microseconds_per_step_pulse"},
    {"step_low", &Driver::step_low_ns, &PulseFigures::min_low_ns, "STEP low for {}",
     "microseconds_step_low"},
    {"dir_setup", &Driver::dir_setup_ns, &PulseFigures::min_dir_setup_ns,
     "DIR changed {} before a step", "microseconds_dir_setup"},
    {"dir_hold", &Driver::dir_hold_ns, &PulseFigures::min_dir_hold_ns,
     "DIR changed {} after a step", "microseconds_dir_hold"},
    {"enable_setup", &Driver::enable_setup_ns, &PulseFigures::min_enable_setup_ns,
     "enabled {} before a step", ""},
}};

std::string advice_for(std::size_t rule, double limit_ns, bool step_inverted) {
  if (rule == enable_setup) return "Enable the motors ahead of the move: M17, then a short G4.";
  // An inverted pulse is low, and the rest between two is high.
  if (step_inverted && rule <= step_low) rule = rule == step_high ? step_low : step_high;
  return fmt::format("Raise {} to {:.0f}.", timing_rules[rule].setting, std::ceil(limit_ns / 1e3));
}

template <class Wide>
std::uint64_t word_of(const Wide& words, std::size_t rule) {
  return std::uint64_t{words[2 * rule + 1]} << 32 | words[2 * rule];
}

// The fewest ticks that are as long as `ns`. The margin keeps an exact multiple from rounding up.
std::uint64_t ticks_for(double ns, double ticks_per_second) {
  return static_cast<std::uint64_t>(std::ceil(ns * ticks_per_second / 1e9 * (1 - 1e-12)));
}

}  // namespace

// One instance of the RTL for each motor.
class Checker::Model {
 public:
  struct Channel {
    std::unique_ptr<Vpulse_checker> rtl;
    std::array<std::uint32_t, pulse_rule_count> first_lines{};

    void clock() {
      rtl->clock = 0;
      rtl->eval();
      rtl->clock = 1;
      rtl->eval();
    }
  };

  explicit Model(const CheckerSetup& setup) {
    context_.threads(1);
    // A sampled time is under its reading plus a sample, so only shorter readings are certain.
    const std::uint64_t doubt = std::max<std::uint64_t>(setup.ticks_per_sample, 1) - 1;
    const auto limit = [&](double ns) {
      const std::uint64_t ticks = ticks_for(ns, setup.ticks_per_second);
      return ticks - std::min(ticks, doubt);
    };
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      const Driver& driver = setup.drivers[motor];
      Channel& channel = channels[motor];
      channel.rtl = std::make_unique<Vpulse_checker>(&context_, motor_names[motor].data());
      Vpulse_checker& rtl = *channel.rtl;
      rtl.rising_edge_steps = driver.active_edge == ActiveEdge::rising;
      rtl.high_limit = limit(driver.step_high_ns);
      rtl.low_limit = limit(driver.step_low_ns);
      rtl.dir_setup_limit = limit(driver.dir_setup_ns);
      rtl.dir_hold_limit = limit(driver.dir_hold_ns);
      rtl.enable_setup_limit = limit(driver.enable_setup_ns);
      rtl.sample_count = 0;
      rtl.reset = 1;
      channel.clock();
      rtl.reset = 0;
    }
  }

 private:
  VerilatedContext context_;

 public:
  PerMotor<Channel> channels;
};

Checker::Checker(CheckerSetup setup)
    : setup_(std::move(setup)), model_(std::make_unique<Model>(setup_)) {}

Checker::~Checker() = default;

void Checker::flush(std::size_t motor) {
  Burst& burst = bursts_[motor];
  if (burst.count == 0) return;
  Model::Channel& channel = model_->channels[motor];
  Vpulse_checker& rtl = *channel.rtl;
  static_assert(sizeof rtl.samples == sizeof burst.samples, "LANES must equal burst_samples");
  std::memcpy(rtl.samples.data(), burst.samples.data(), sizeof burst.samples);
  rtl.sample_count = static_cast<std::uint8_t>(burst.count);
  burst.count = 0;

  const unsigned fired_before = rtl.fired;
  channel.clock();
  if (rtl.fired == fired_before) return;
  for (std::size_t rule = 0; rule < pulse_rule_count; ++rule) {
    if (((rtl.fired ^ fired_before) >> rule & 1) == 0) continue;
    channel.first_lines[rule] = burst.lines[rtl.first_lanes >> (8 * rule) & 0xFF];
  }
}

PulseFigures Checker::figures(std::size_t motor) {
  flush(motor);
  const Vpulse_checker& rtl = *model_->channels[motor].rtl;
  const auto least = [this](std::uint64_t ticks) -> std::optional<double> {
    if (ticks == max_time) return std::nullopt;
    return static_cast<double>(ticks) * 1e9 / setup_.ticks_per_second;
  };
  return {.position_steps = static_cast<std::int64_t>(rtl.position),
          .pulses = rtl.pulses,
          .min_high_ns = least(rtl.min_high),
          .min_low_ns = least(rtl.min_low),
          .min_dir_setup_ns = least(rtl.min_dir_setup),
          .min_dir_hold_ns = least(rtl.min_dir_hold),
          .min_enable_setup_ns = least(rtl.min_enable_setup),
          .min_period_ns = least(rtl.min_period)};
}

std::vector<Violation> Checker::violations() {
  std::vector<Violation> found;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    flush(motor);
    const Model::Channel& channel = model_->channels[motor];
    const Vpulse_checker& rtl = *channel.rtl;
    const Driver& driver = setup_.drivers[motor];
    for (std::size_t rule = 0; rule < pulse_rule_count; ++rule) {
      if ((rtl.fired >> rule & 1) == 0) continue;
      Violation& violation = found.emplace_back();
      violation.motor = motor_names[motor];
      violation.count = word_of(rtl.counts, rule);
      violation.time_s =
          static_cast<double>(word_of(rtl.first_times, rule)) / setup_.ticks_per_second;
      if (channel.first_lines[rule] != 0) violation.line = channel.first_lines[rule];
      if (rule == step_while_disabled) {
        violation.rule = "step_while_disabled";
        violation.what = "a step came while the driver was disabled, and was lost";
        violation.advice = "Check the enable pin and its polarity (`!`).";
        continue;
      }
      const TimingRule& timing = timing_rules[rule];
      const double measured_ns =
          static_cast<double>(word_of(rtl.first_lengths, rule)) * 1e9 / setup_.ticks_per_second;
      const double limit_ns = driver.*timing.limit_ns;
      violation.rule = timing.name;
      violation.measured = measured_ns;
      violation.limit = limit_ns;
      violation.unit = "ns";
      violation.what = fmt::format(fmt::runtime(timing.phrase), short_time(measured_ns)) +
                       fmt::format(", {} needs {}", driver.model, short_time(limit_ns));
      violation.advice = advice_for(rule, limit_ns, setup_.step_inverted[motor]);
    }
  }
  std::ranges::stable_sort(found, {}, &Violation::time_s);
  return found;
}

std::vector<std::string> Checker::warnings() {
  std::vector<std::string> found;
  if (setup_.ticks_per_sample == 0) return found;
  const double sample_ns =
      static_cast<double>(setup_.ticks_per_sample) * 1e9 / setup_.ticks_per_second;
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const PulseFigures measured = figures(motor);
    const Driver& driver = setup_.drivers[motor];
    for (std::size_t rule = 0; rule < timing_rules.size(); ++rule) {
      const TimingRule& timing = timing_rules[rule];
      const std::optional<double> least_ns = measured.*timing.least_ns;
      const double limit_ns = driver.*timing.limit_ns;
      const bool fired = (model_->channels[motor].rtl->fired >> rule & 1) != 0;
      if (fired || !least_ns || limit_ns == 0 || *least_ns - sample_ns >= limit_ns - 1e-6) continue;
      found.push_back(fmt::format(
          "{}: {} is too close to call: {}, {} needs {}, and a sample is {}. Capture at a higher "
          "sample rate.",
          motor_names[motor], timing.name,
          fmt::format(fmt::runtime(timing.phrase), short_time(*least_ns)), driver.model,
          short_time(limit_ns), short_time(sample_ns)));
    }
  }
  return found;
}

}  // namespace stepbench::harness
