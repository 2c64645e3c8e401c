#include "cli/benchmark/benchmark.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "cli/benchmark/measure.hpp"
#include "cli/common/options.hpp"
#include "cli/common/output.hpp"
#include "harness/base/error.hpp"
#include "harness/base/paths.hpp"
#include "harness/report/report.hpp"
#include "harness/report/wording.hpp"
#include "sim/board/bare_loop.hpp"

namespace stepbench::cli {
namespace {

using harness::InputError;

struct BenchmarkOptions {
  std::string input;
  CaseOptions case_options;
  std::vector<std::string> targets;
  std::vector<std::string> peers;
  std::optional<unsigned> repeat;
  OutputOptions output;
};

// A row of the table. Peers and the bare loop are credited with the first target's work.
struct Contestant {
  std::string name;
  std::string peer_command;
  std::vector<Measurement> rounds;
  std::uint64_t pulses = 0;
  double simulated_s = 0;
  std::optional<harness::Verdict> verdict;

  // Other work on the machine can only add time, so the least is the truest.
  double cpu_s() const { return std::ranges::min(rounds, {}, &Measurement::cpu_s).cpu_s; }
  double slowest_cpu_s() const { return std::ranges::max(rounds, {}, &Measurement::cpu_s).cpu_s; }
  double wall_s() const { return std::ranges::min(rounds, {}, &Measurement::wall_s).wall_s; }
  double peak_mb() const { return std::ranges::max(rounds, {}, &Measurement::peak_mb).peak_mb; }
  double per_cpu_s(double amount) const { return amount / std::max(cpu_s(), 1e-6); }
};

void settle_options(BenchmarkOptions& options) {
  if (options.input.empty()) options.input = harness::data_dir() / "scenarios/jobs/cube.gcode";
  if (std::filesystem::is_directory(options.input)) {
    throw InputError(options.input, 0, "this is a folder; give one job or one scenario");
  }
  if (options.targets.empty()) options.targets = {"sim", "emu"};
  for (const std::string& target : options.targets) {
    if (target != "sim" && target != "emu") {
      throw InputError("--target " + harness::printable(target), 0, "give sim or emu");
    }
  }
  if (options.repeat == 0U) throw InputError("--repeat", 0, "give at least 1");
}

// It measures the whole of the command that a user would type.
harness::Report race_target(const BenchmarkOptions& options, Contestant& target) {
  std::vector<std::string> command{harness::program_dir() / "stepbench", "run", "--json",
                                   "--target=" + target.name};
  if (!options.case_options.machine.empty()) {
    command.push_back("--machine=" + options.case_options.machine);
  }
  for (const std::string& set : options.case_options.sets) command.push_back("--set=" + set);
  command.push_back(std::filesystem::absolute(options.input));

  const Measurement& round = target.rounds.emplace_back(measure(command));
  if (round.output.empty()) {
    return {.error = round.errors, .bad_input = round.exit_code == exit_bad_input};
  }
  harness::Report report = harness::parse_report(round.output, options.input);
  target.verdict = report.verdict;
  target.simulated_s = report.time.simulated_s.value_or(0);
  target.pulses = 0;
  for (const auto& [name, motor] : report.motors) target.pulses += motor.pulses.value_or(0);
  return report;
}

// A yardstick that did not do its work would give a figure that means nothing.
void race_yardstick(Contestant& yardstick, const Contestant& first) {
  yardstick.pulses = first.pulses;
  yardstick.simulated_s = first.simulated_s;
  const std::uint64_t edges = 2 * first.pulses;
  const bool is_peer = !yardstick.peer_command.empty();
  const Measurement& round = yardstick.rounds.emplace_back(
      is_peer ? measure({"/bin/sh", "-c", yardstick.peer_command})
              : measure([edges] { return sim::run_bare_loop(edges) == edges ? 0 : 1; }));
  if (round.exit_code == 0) return;
  throw harness::RunError(harness::printable(
      fmt::format("{} ended with exit code {}{}{}\n{}", yardstick.name, round.exit_code,
                  is_peer ? ": " : "", yardstick.peer_command, round.errors)));
}

std::string table_of(const std::vector<Contestant>& field) {
  std::vector<harness::TextRow> rows{{"", "CPU s", "slowest", "pulses/CPU s", "x real time",
                                      "peak MB", "CPU / " + field.front().name + "'s", "verdict"}};
  std::string peers;
  for (const Contestant& one : field) {
    rows.push_back({one.name, fmt::format("{:.3f}", one.cpu_s()),
                    fmt::format("{:.3f}", one.slowest_cpu_s()),
                    harness::with_commas(std::llround(one.per_cpu_s(1.0 * one.pulses))),
                    fmt::format("{:.1f}", one.per_cpu_s(one.simulated_s)),
                    fmt::format("{:.1f}", one.peak_mb()),
                    fmt::format("{:.2f}", field.front().per_cpu_s(one.cpu_s())),
                    std::string(one.verdict ? harness::name_of(*one.verdict) : "-")});
    if (!one.peer_command.empty()) peers += fmt::format("{}: {}\n", one.name, one.peer_command);
  }
  return harness::text_table(rows) + harness::printable(peers);
}

std::string json_of(const Contestant& one) {
  using harness::json_string;
  return fmt::format(
      R"({{"name":{},"command":{},"verdict":{},"rounds":{},"pulses":{},"simulated_s":{:.6f},)"
      R"("cpu_s":{:.6f},"slowest_cpu_s":{:.6f},"wall_s":{:.6f},"pulses_per_cpu_s":{:.0f},)"
      R"("times_real_time":{:.3f},"peak_mb":{:.1f}}})"
      "\n",
      json_string(one.name), one.peer_command.empty() ? "null" : json_string(one.peer_command),
      one.verdict ? json_string(harness::name_of(*one.verdict)) : "null", one.rounds.size(),
      one.pulses, one.simulated_s, one.cpu_s(), one.slowest_cpu_s(), one.wall_s(),
      one.per_cpu_s(1.0 * one.pulses), one.per_cpu_s(one.simulated_s), one.peak_mb());
}

std::vector<Contestant> field_of(const BenchmarkOptions& options) {
  std::vector<Contestant> field;
  field.reserve(options.targets.size() + 1 + options.peers.size());
  for (const std::string& target : options.targets) field.push_back({.name = target});
  field.push_back({.name = "bare SystemC"});
  for (std::size_t i = 0; i < options.peers.size(); ++i) {
    if (options.peers[i].empty()) throw InputError("--peer", 0, "the command is empty");
    field.push_back({.name = fmt::format("peer {}", i + 1), .peer_command = options.peers[i]});
  }
  return field;
}

int benchmark(BenchmarkOptions options) {
  settle_options(options);
  std::vector<Contestant> field = field_of(options);
  const unsigned rounds = options.repeat.value_or(1);
  // They take turns, so that a busy spell of the machine falls on all alike.
  for (unsigned round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < field.size(); ++i) {
      if (is_capable_terminal(stderr)) {
        put(stderr, fmt::format("round {} of {}: {}\n", round + 1, rounds, field[i].name));
      }
      if (i >= options.targets.size()) {
        race_yardstick(field[i], field.front());
        continue;
      }
      const harness::Report report = race_target(options, field[i]);
      if (report.verdict != harness::Verdict::error) continue;
      put(stderr, harness::printable(report.error) + (report.error.ends_with('\n') ? "" : "\n"));
      return harness::exit_code(report);
    }
  }

  say(options.output,
      fmt::format("{}: {} pulses in {}; the best of {}\n\n{}", harness::printable(options.input),
                  harness::with_commas(field.front().pulses),
                  harness::long_time(field.front().simulated_s), rounds, table_of(field)));
  for (const Contestant& one : field) {
    if (options.output.json) put(stdout, json_of(one));
  }
  const bool failed = std::ranges::any_of(
      field, [](const Contestant& one) { return one.verdict == harness::Verdict::fail; });
  return std::max<int>(conclude(options.output, {}), failed ? exit_failed : exit_passed);
}

}  // namespace

Command benchmark_command() {
  auto options = std::make_shared<BenchmarkOptions>();
  Command command{
      .name = "benchmark",
      .summary = "Measure the bench's own speed and memory, beside other programs",
      .footer =
          "Examples:\n"
          "  stepbench benchmark\n"
          "  stepbench benchmark vase.gcode --target sim --repeat 5 --peer './other vase.gcode'",
      .options = {{"input", "INPUT", "A job or a scenario; the default is the bundled cube",
                   &options->input},
                  {"--target", "sim|emu", "May repeat; the default is both", &options->targets},
                  {"--peer", "COMMAND", "A shell command that does the same job; may repeat",
                   &options->peers},
                  {"--repeat", "N", "Rounds, of which the fastest counts; the default is 1",
                   &options->repeat},
                  {"--json", "", "Print each row as a line of JSON", &options->output.json}},
      .run = [options] { return benchmark(*options); }};
  command.add(machine_options(options->case_options));
  return command;
}

}  // namespace stepbench::cli
