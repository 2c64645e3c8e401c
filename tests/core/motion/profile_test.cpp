// Seeded properties of the planner and the stepper, judged by the pulses.
#include <fmt/core.h>

#include <cmath>
#include <random>

#include "tests/core/rig.hpp"

namespace stepbench::test {
namespace {

// Of the built-in printer: X, Y, Z and E.
constexpr std::size_t printer_motors = 4;
using PerMotor = std::array<double, printer_motors>;
constexpr PerMotor steps_per_mm{80, 80, 1600, 140};
constexpr PerMotor top_speed{500, 500, 5, 50};
constexpr PerMotor top_acceleration{3000, 3000, 500, 500};
constexpr double path_acceleration = 3000;
constexpr double deviation_mm = 0.05;

// A move as it should be, from its own arithmetic.
struct Ideal {
  std::array<std::int32_t, printer_motors> steps{};
  double feed_mm_min = 0;
  double length = 0;
  std::array<double, 3> unit{};
  double nominal = 0;
  double acceleration = path_acceleration;
  double entry = 0;
  double exit = 0;

  void measure() {
    PerMotor mm{};
    for (std::size_t motor = 0; motor < mm.size(); ++motor) {
      mm[motor] = steps[motor] / steps_per_mm[motor];
    }
    length = std::hypot(mm[0], mm[1], mm[2]);
    unit = {mm[0] / length, mm[1] / length, mm[2] / length};
    nominal = feed_mm_min / 60;
    for (std::size_t motor = 0; motor < mm.size(); ++motor) {
      nominal = std::min(nominal, top_speed[motor] * length / std::abs(mm[motor]));
      acceleration = std::min(acceleration, top_acceleration[motor] * length / std::abs(mm[motor]));
    }
  }

  double distance_after(double time) const {
    const double a = acceleration;
    const double peak =
        std::min(nominal, std::sqrt(a * length + (entry * entry + exit * exit) / 2));
    const double rise = (peak - entry) / a;
    const double fall = (peak - exit) / a;
    const double cruise = (length - rise * (entry + peak) / 2 - fall * (exit + peak) / 2) / peak;
    const double rising = std::min(time, rise);
    const double cruising = std::clamp(time - rise, 0.0, std::max(cruise, 0.0));
    const double falling = std::clamp(time - rise - cruise, 0.0, std::max(fall, 0.0));
    const double beyond = std::max(time - rise - cruise - fall, 0.0);
    return rising * (entry + a * rising / 2) + cruising * peak +
           falling * (peak - a * falling / 2) + beyond * peak;
  }
};

void plan(std::vector<Ideal>& moves) {
  for (std::size_t i = moves.size() - 1; i > 0; --i) {
    Ideal& move = moves[i];
    Ideal& before = moves[i - 1];
    const double along =
        std::inner_product(move.unit.begin(), move.unit.end(), before.unit.begin(), 0.0);
    const double sine = std::sqrt(std::clamp((1 + along) / 2, 0.0, 1 - 1e-15));
    before.exit =
        std::min({move.nominal, before.nominal,
                  std::sqrt(move.acceleration * deviation_mm * sine / (1 - sine)),
                  std::sqrt(move.exit * move.exit + 2 * move.acceleration * move.length)});
  }
  double speed = 0;
  for (Ideal& move : moves) {
    move.entry = speed;
    speed = move.exit =
        std::min(move.exit, std::sqrt(speed * speed + 2 * move.acceleration * move.length));
  }
}

double between(std::mt19937& random, double low, double high) {
  return low * std::pow(high / low, static_cast<double>(random()) / std::mt19937::max());
}

std::vector<Ideal> random_moves(std::mt19937& random) {
  std::vector<Ideal> moves(2 + random() % 20);
  const double least_feed = between(random, 1, 30'000);
  double heading = 0;
  for (Ideal& move : moves) {
    move.feed_mm_min = std::round(between(random, least_feed, 30'000));
    heading += random() % 2 == 0 ? between(random, 0.001, 6) : 0;
    const double size = between(random, 2, std::min(3000.0, 5 * move.feed_mm_min));
    move.steps[0] = std::lround(size * std::cos(heading));
    move.steps[1] = std::lround(size * std::sin(heading));
    if (random() % 4 == 0) move.steps[2] = static_cast<int>(random() % 200) - 100;
    if (random() % 2 == 0) move.steps[3] = std::lround(size * between(random, 0.01, 2));
    move.measure();
  }
  return moves;
}

std::string line_of(const Ideal& move) {
  std::string line = fmt::format("G1 F{}", move.feed_mm_min);
  for (std::size_t motor = 0; motor < printer_motors; ++motor) {
    line += fmt::format(" {}{:.9f}", "XYZE"[motor], move.steps[motor] / steps_per_mm[motor]);
  }
  return line;
}

// Each move's clock starts at the last pulse of the one before.
void expect_pulses_on_profile(const Rig& rig, const std::vector<Ideal>& moves, Cycles start) {
  std::array<std::vector<Pulse>, printer_motors> pulses;
  for (std::size_t motor = 0; motor < printer_motors; ++motor) pulses[motor] = rig.pulses(motor);
  std::array<std::size_t, printer_motors> used{};
  std::array<std::int32_t, printer_motors> origin{};
  for (const Ideal& move : moves) {
    Cycles end = start;
    for (std::size_t motor = 0; motor < printer_motors; ++motor) {
      const int count = std::abs(move.steps[motor]);
      ASSERT_LE(used[motor] + count, pulses[motor].size());
      for (int step = 1; step <= count; ++step) {
        const Pulse& pulse = pulses[motor][used[motor]++];
        ASSERT_EQ(pulse.position, origin[motor] + (move.steps[motor] < 0 ? -step : step));
        // The motor is at step - 1 up to the pulse, and at step from it on.
        const double planned =
            move.distance_after(seconds(pulse.time - start)) / move.length * count;
        ASSERT_NEAR(planned, step - 0.5, 0.5 + 0.1) << line_of(move) << ", motor " << motor;
        end = std::max(end, pulse.time);
      }
      origin[motor] += move.steps[motor];
    }
    start = end;
  }
  for (std::size_t motor = 0; motor < printer_motors; ++motor) {
    EXPECT_EQ(used[motor], pulses[motor].size());
  }
}

TEST(Profile, PulsesAddUpAndStayWithinAStepOfTheFastestPlanThatKeepsTheLimits) {
  for (unsigned seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    std::vector<Ideal> moves = random_moves(random);
    plan(moves);

    Rig rig("printer");
    rig.send("G91");
    rig.poke("!");
    for (const Ideal& move : moves) rig.send(line_of(move));
    const Cycles released = rig.board.send("~");
    rig.send("M400");
    const auto running = std::ranges::find_if(rig.told.probes, [&](const harness::ProbeWord& word) {
      return word.time > released && word.channel == core::probe::Channel::state;
    });
    ASSERT_NE(running, rig.told.probes.end());
    expect_pulses_on_profile(rig, moves, running->time + 20 * us);
    EXPECT_THAT(rig.told.rules(), IsEmpty());
  }
}

// The mean speeds of two stretches of any motion differ by at most the acceleration times the time
// between their middles. Rest before the first pulse and after the last counts too.
void expect_acceleration_within(const std::vector<Pulse>& pulses, double limit_steps_s2) {
  double speed = 0;
  double middle = -1e9;
  std::size_t from = 0;
  for (std::size_t to = 1; to < pulses.size(); ++to) {
    const double time = seconds(pulses[to].time - pulses[from].time);
    if (time < 0.003 && to + 1 < pulses.size()) continue;
    const double now = seconds(pulses[from].time) + time / 2;
    const double mean = (pulses[to].position - pulses[from].position) / time;
    ASSERT_LE(std::abs(mean - speed), limit_steps_s2 * (now - middle) * 1.02) << "at " << now;
    speed = mean;
    middle = now;
    from = to;
  }
  EXPECT_LE(std::abs(speed), limit_steps_s2 * (seconds(pulses.back().time) - middle) * 1.02);
}

TEST(Profile, MovesThatComeLateOrAreHeldNeverPassALimitAndEndAtRest) {
  for (unsigned seed = 0; seed < 100 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    Rig rig("printer");
    rig.send("G91");
    const double least_feed = between(random, 1, 30'000);
    std::vector<double> top_rates;
    for (int count = 0; count < 40; ++count) {
      const double feed = std::round(between(random, least_feed, 30'000));
      const auto steps = static_cast<std::size_t>(between(random, 1, std::min(600.0, 2 * feed)));
      rig.send(fmt::format("G1 X{} F{}", static_cast<double>(steps) / 80, feed));
      top_rates.insert(top_rates.end(), steps, feed / 60 * 80);
      if (random() % 2 == 0) rig.wait(static_cast<Cycles>(between(random, 10 * us, 50 * ms)));
      if (random() % 10 != 0) continue;
      rig.poke("!", static_cast<Cycles>(between(random, 10 * us, 200 * ms)));
      rig.board.send("~");
    }
    rig.send("M400");

    const std::vector<Pulse> pulses = rig.pulses(axis_x);
    ASSERT_EQ(pulses.size(), top_rates.size());
    for (std::size_t i = 1; i < pulses.size(); ++i) {
      const double interval = seconds(pulses[i].time - pulses[i - 1].time);
      ASSERT_GE(interval + 1e-6, 0.9999 / top_rates[i]) << "pulse " << i;
    }
    expect_acceleration_within(pulses, 3000 * 80);
  }
}

}  // namespace
}  // namespace stepbench::test
