// The result of one run. Members are named as the keys of its JSON form, which docs/reports.md
// describes. A figure that the target cannot know is left empty, and is written as null.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/base/violation.hpp"
#include "harness/target/cpu_profile.hpp"

namespace stepbench::harness {

inline constexpr int report_version = 1;

enum class Verdict { pass, fail, error };

struct TimeReport {
  std::optional<double> simulated_s;
  std::optional<double> wall_s;
  std::optional<double> motion_s;
  std::optional<double> ideal_s;
};

// What a motor's driver demands.
struct DriverReport {
  std::string model;
  std::optional<double> step_high_ns;
  std::optional<double> step_low_ns;
  std::optional<double> dir_setup_ns;
  std::optional<double> dir_hold_ns;
};

struct MotorReport {
  std::optional<std::int64_t> position_steps;
  std::optional<std::int64_t> expected_steps;
  std::optional<std::uint64_t> pulses;
  std::optional<double> min_high_ns;
  std::optional<double> min_low_ns;
  std::optional<double> min_dir_setup_ns;
  std::optional<double> min_dir_hold_ns;
  std::optional<double> max_rate_hz;
  DriverReport driver;
};

struct QueueReport {
  std::optional<std::uint64_t> capacity_bytes;
  std::optional<std::uint64_t> peak_bytes;
  std::optional<std::uint64_t> peak_moves;
  std::optional<std::uint64_t> underruns;
};

struct InFlightReport {
  std::optional<std::uint64_t> capacity;
  std::optional<std::uint64_t> peak;
  std::optional<std::uint64_t> sent;
  std::optional<std::uint64_t> completed;
  std::optional<std::uint64_t> resends;
};

struct LinkReport {
  std::optional<std::uint64_t> sent_bytes;
  std::optional<std::uint64_t> received_bytes;
  std::optional<std::uint64_t> dropped_bytes;  // by the scenario's faults, both ways
  std::optional<std::uint64_t> corrupted_bytes;
  std::optional<std::uint64_t> overflow_events;  // of the firmware's out-queue
};

struct OutQueueReport {
  std::optional<std::uint64_t> high_water;
  std::optional<std::uint64_t> dropped;
};

struct OutputReport {
  std::uint64_t changes = 0;
  std::optional<double> max_skew_us;
};

// Why the motion took longer than time.ideal_s. Both are empty where it did not.
struct SlowdownReport {
  std::string stage;  // link, window, producer, queue, planner or event
  std::string reason;
};

// One line of the scenario's [expect], or another demand on the run, and how it came out.
struct ExpectationReport {
  std::string key;
  bool met = false;
  std::string message;
};

struct Report {
  std::string scenario;
  std::string target;
  std::string machine;
  std::string firmware;                       // what answered: stepbench or Smoothieware
  std::map<std::string, std::string> varied;  // a sweep's keys, with their values in this case
  Verdict verdict = Verdict::error;
  std::string error;            // why the run was not completed
  bool bad_input = false;       // the error is in what the user gave
  std::string ended;            // finished, stopped, halted or aborted; empty where no job ran
  std::string position_source;  // pins, or firmware where there were no edges to count
  TimeReport time;
  SlowdownReport slowdown;
  std::map<std::string, MotorReport> motors;
  std::optional<double> max_follow_error_steps;
  QueueReport queue;
  InFlightReport in_flight;
  LinkReport link;
  std::map<std::string, OutQueueReport> out_queue;
  std::map<std::string, OutputReport> outputs;
  CpuProfile cpu;  // gives the keys timing, interrupts and cpu
  std::vector<Violation> violations;
  std::vector<std::string> expected_violations;  // the rules that the scenario wants to fire
  std::vector<ExpectationReport> expectations;
  std::vector<std::string> warnings;
};

std::string_view name_of(Verdict verdict);

// The scenario, and in a sweep the values that tell this case from the others.
std::string title_of(const Report& report);

// 0 passed, 1 failed, 2 bad input, 3 could not be completed.
int exit_code(const Report& report);

// "X: STEP high for 1.21 us, drv8825 needs 1.90 us; first at 0.412 s, line 37; 18,204 times. ..."
std::string message_of(const Violation& violation);

bool is_expected(const Report& report, const Violation& violation);

// What failed, a line each: the error, unexpected violations and unmet expectations.
std::vector<std::string> failures_of(const Report& report);

// On one line unless `indented`, and with no line feed at the end.
std::string to_json(const Report& report, bool indented = false);

// Any text as a JSON string, with its quotes.
std::string json_string(std::string_view text);

// These throw InputError for what is not a report, or is of a later version.
Report parse_report(std::string_view json, const std::string& name);
Report read_report(const std::filesystem::path& file_or_run_folder);

// The first line of the summary.
std::string headline_of(const Report& report, bool colour = false);

// The text for a terminal: verdict, time, a row a motor, queue use, failures and warnings.
std::string summary_of(const Report& report, bool colour = false);

}  // namespace stepbench::harness
