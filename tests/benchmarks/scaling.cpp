// How the cost of `stepbench run` goes with the size of the job and with the number of cores.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>

#include "cli/benchmark/measure.hpp"
#include "harness/base/paths.hpp"
#include "tests/support/files.hpp"

namespace stepbench::test {
namespace {

using cli::Measurement;

std::string cube() { return read_file(source_dir() / "scenarios/jobs/cube.gcode"); }

// Keeps the least of each time, since other work on the machine can only add to it.
class BestRun {
 public:
  explicit BestRun(std::vector<std::string> arguments) : command_(std::move(arguments)) {
    command_.insert(command_.begin(), {harness::program_dir() / "stepbench", "run"});
  }

  void again(benchmark::State& state) {
    const Measurement run = cli::measure(command_);
    if (run.exit_code != 0) state.SkipWithError((run.output + run.errors).c_str());
    cpu_s = std::min(cpu_s, run.cpu_s);
    wall_s = std::min(wall_s, run.wall_s);
    peak_mb = std::max(peak_mb, run.peak_mb);
  }

  double cpu_s = 1e9;
  double wall_s = 1e9;
  double peak_mb = 0;

 private:
  std::vector<std::string> command_;
};

void small_scenario(benchmark::State& state) {
  const TempDir folder;
  BestRun run({folder.write("small.toml", "gcode = \"G1 X10 Y5 F3000\\nG1 X0 Y0\"\n")});
  while (state.KeepRunning()) run.again(state);
  state.counters = {{"cpu_ms", run.cpu_s * 1e3}, {"wall_ms", run.wall_s * 1e3}};
}
BENCHMARK(small_scenario)->Iterations(20)->Unit(benchmark::kMillisecond);

void ten_times_the_job(benchmark::State& state) {
  const TempDir folder;
  // The text is gone before anything is measured: a child's peak starts at its parent's size.
  const auto cubes = [&folder](int count) {
    std::string text;
    for (int i = 0; i < count; ++i) text += cube();
    return folder.write(fmt::format("{}.gcode", count), text);
  };
  BestRun once({cubes(1)});
  BestRun ten_times({cubes(10)});
  while (state.KeepRunning()) {
    once.again(state);
    ten_times.again(state);
  }
  state.counters = {{"cpu_ratio", ten_times.cpu_s / once.cpu_s},
                    {"once_mb", once.peak_mb},
                    {"ten_times_mb", ten_times.peak_mb}};
}
BENCHMARK(ten_times_the_job)->Iterations(3)->Unit(benchmark::kSecond);

void folder_on_two_cores(benchmark::State& state) {
  const TempDir folder;
  folder.write("cube.gcode", cube());
  for (int i = 0; i < 8; ++i) folder.write(fmt::format("{}.toml", i), "job = \"cube.gcode\"\n");
  BestRun one_core({folder.path(), "--jobs=1"});
  BestRun two_cores({folder.path(), "--jobs=2"});
  while (state.KeepRunning()) {
    one_core.again(state);
    two_cores.again(state);
  }
  state.counters = {{"speedup", one_core.wall_s / two_cores.wall_s}};
}
BENCHMARK(folder_on_two_cores)->Iterations(3)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace stepbench::test
