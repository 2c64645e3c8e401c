// One question for the bench: a machine, a job, a link, the faults to inject and what to expect.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "harness/base/motor.hpp"
#include "harness/config/driver.hpp"
#include "harness/config/machine.hpp"
#include "harness/job/job_source.hpp"
#include "harness/job/limits.hpp"
#include "harness/text/origin.hpp"

namespace stepbench::harness {

enum class TargetKind { sim, emu, hil };

struct LinkSettings {
  std::uint32_t baud = 115'200;  // always the machine's too
  double latency_ms = 0;         // each way
  double jitter_ms = 0;
  double drop_rate = 0;  // for each byte, each way
  double corrupt_rate = 0;
};

enum class Window { accepted, completed };
enum class Refill { capacity, low_water };

struct HostSettings {
  Window window = Window::accepted;
  std::uint32_t capacity = 8;  // "auto" has been turned into a number, by the blend
  std::uint32_t burst = 5;
  double tick_ms = 1;
  Refill refill = Refill::capacity;
  std::uint32_t min_depth = 5;
  std::uint32_t blend = 100;    // 0 is FINE, an exact stop; 1 to 100 is CNT
  double feed_lines_per_s = 0;  // of a streaming producer; 0: the job is sealed, all there at once
  std::uint32_t telemetry_ms = 0;  // how often our core is to report; 0: as the target needs
  double timeout_s = 10;           // of silence from a device that owes an answer
};

struct Event {
  enum class Kind {
    pause,
    resume,
    stop,
    kill,
    reset,
    link_down,
    link_up,
    block_interrupts,
    set_pin,
    send,
    stop_reading,  // the host takes no bytes from the link for a while
    hold,          // the real-time byte `!`
    release,       // the real-time byte `~`
  };

  Kind kind = Kind::pause;
  std::optional<double> at_ms;           // from the first line sent. Either this,
  std::optional<std::uint32_t> at_line;  // or as soon as this line of the job has been sent
  double for_ms = 0;  // block_interrupts, stop_reading; link_down if it is to end by itself
  Pin pin;            // set_pin
  bool level = false;
  std::vector<std::string> lines;  // send: G-code
  Origin origin;
};

std::string_view event_name(Event::Kind kind);

// A demand on one key of the report: a value, or bounds (inclusive).
struct Expectation {
  using Value = std::variant<std::nullptr_t, bool, double, std::string>;

  std::string key;  // "time.motion_s"
  std::optional<Value> equals;
  std::optional<double> min;
  std::optional<double> max;
  Origin origin;
};

struct Expect {
  std::vector<std::string> violations;  // rules that must fire; any other fails the run
  // Set if the run must end with the verdict "error", whose message must hold this (maybe empty).
  std::optional<std::string> error;
  std::vector<std::string> warnings;  // each must be part of a warning
  std::vector<Expectation> values;
};

// What the harness's rules allow, on top of step quantisation.
struct Limits {
  double position_steps = 1;
  double path_steps = 2;  // plus the arc or delta segment error
  double speed_percent = 5;
  double speed_window_ms = 20;
  double acceleration_percent = 25;
  double acceleration_window_ms = 10;
  double step_gap_ratio = 2;
  double follow_error_steps = 2;
  double output_late_ms = 1;
  double output_after_halt_ms = 10;
  double stop_latency_ms = 10;
};

struct RmiSettings {
  // FRC_LinearMotion's Configuration. What is left empty is taken from where the robot stands.
  std::optional<int> frame;
  std::optional<int> tool;
  std::optional<int> front, up, left, flip, turn4, turn5, turn6;
  std::optional<double> w_deg, p_deg, r_deg;
  // Where the job's 0,0,0 is in the frame. Empty: where the robot stands.
  std::optional<std::array<double, 3>> origin_mm;
  std::optional<int> group_mask;
};

struct Scenario {
  std::string name;  // the input's path, as it was given
  std::string description;
  Machine machine;  // with [config], [queue] and link.baud applied
  JobSource job;
  TargetKind target = TargetKind::sim;
  std::optional<std::filesystem::path> firmware;  // empty: our core
  std::uint64_t seed = 1;
  std::optional<double> time_limit_s;  // simulated; empty: the runner derives one from the job

  PerMotor<Driver> drivers;
  LinkSettings link;
  HostSettings host;
  std::vector<Event> events;  // in the file's order
  Expect expect;
  Limits limits;
  RmiSettings rmi;
  // [sim.interrupt_cycles]: assumed costs that replace sim's own, by name ("TIMER0", "SysTick").
  std::map<std::string, std::uint32_t> interrupt_cycles;

  std::vector<std::string> warnings;  // the machine's too
};

// Reads a scenario (.toml) or, with all defaults, any other file as G-code. Each override is
// "KEY=VALUE", as `--set` takes it; `--machine M` is "machine=M", and so are `target` and
// `firmware`. Paths in overrides are relative to the working folder. Throws InputError.
Scenario load_scenario(const std::filesystem::path& input,
                       const std::vector<std::string>& overrides = {});

// The same for text, as if it were in the file `path`.
Scenario parse_scenario(std::string_view text, const std::filesystem::path& path,
                        const std::vector<std::string>& overrides = {});

// All defaults and an empty job, for commands that take no scenario.
Scenario default_scenario(const std::vector<std::string>& overrides = {});

}  // namespace stepbench::harness
