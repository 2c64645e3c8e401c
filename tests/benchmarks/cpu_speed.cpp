// The Cortex-M3's speed, beside that of Unicorn with a hook on each instruction.
#include <benchmark/benchmark.h>

#include <ctime>

#include "harness/base/paths.hpp"
#include "harness/run/run.hpp"
#include "harness/scenario/scenario.hpp"
#include "sim/emu/emu_target.hpp"
#include "sim/emu/firmware_image.hpp"
#include "tests/sim/cortex_m3/bare_processor.hpp"
#include "tests/sim/cortex_m3/unicorn.hpp"
#include "tests/support/program.hpp"

namespace stepbench::test {
namespace {

// A step generator of the kind that motion firmware has, and a planner's soft floating point.
constexpr std::string_view workload_source = R"(
struct Motor { long long counter, rate, change; unsigned steps; volatile unsigned pin; };
static struct Motor motors[4];
static volatile float speed;
__attribute__((noinline)) static void tick(void) {
  for (struct Motor* m = motors; m != motors + 4; ++m) {
    m->rate += m->change;
    m->counter += m->rate;
    if (m->counter >= 1LL << 40) { m->counter -= 1LL << 40; m->pin = ++m->steps & 1; }
  }
}
unsigned work(void) {
  for (int m = 0; m < 4; ++m) motors[m] = (struct Motor){0, (1LL << 35) * (m + 1), 999 * m};
  for (int i = 0; i < 200000; ++i) {
    tick();
    if (i % 4 == 0) speed = (speed + (float)i) * 0.37f / (float)(i + 1);
  }
  return motors[0].steps + motors[3].steps;
}
__asm__(".section .init, \"ax\"; .word 0x10008000, 9; bl work; bkpt");
)";
constexpr std::uint32_t workload_start = 8;
constexpr std::uint32_t workload_end = 12;

std::vector<std::uint8_t> workload_flash() {
  const TempDir folder;
  folder.write("work.c", workload_source);
  const Outcome built = run_program(
      {"arm-none-eabi-gcc", "-mcpu=cortex-m3", "-mthumb", "-O2", "-nostartfiles",
       "-fno-toplevel-reorder", "-Wl,-e,0,--section-start=.init=0,-Ttext=0x100,-Tbss=0x10000000",
       "work.c", "-o", "work.elf"},
      folder.path());
  if (built.exit_code != 0) throw std::runtime_error(built.err);
  return sim::load_firmware(folder.path() / "work.elf").flash;
}

template <class Work>
double cpu_seconds_of(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

void count_instruction(uc_engine* /*engine*/, std::uint64_t /*address*/, std::uint32_t /*size*/,
                       void* count) {
  ++*static_cast<std::uint64_t*>(count);
}

void cortex_m3_against_unicorn(benchmark::State& state) {
  std::vector<std::uint8_t> flash = workload_flash();
  BareProcessor ours;
  std::ranges::copy(flash, ours.state.memory.flash.begin());
  ours.state.memory.accelerator.set_access_clocks(5);

  const Unicorn theirs;
  std::vector<std::uint8_t> ram(m3::ram_size);
  theirs.map(0, flash, UC_PROT_READ | UC_PROT_EXEC);
  theirs.map(m3::local_ram_base, ram, UC_PROT_READ | UC_PROT_WRITE);
  std::uint64_t hooked = 0;
  uc_hook hook = 0;
  Unicorn::check(uc_hook_add(theirs.engine(), &hook, UC_HOOK_CODE,
                             reinterpret_cast<void*>(count_instruction), &hooked, 1, 0));

  double our_s = 0;
  double their_s = 0;
  while (state.KeepRunning()) {
    ours.cpu->reset(0);
    our_s += cpu_seconds_of([&] { ours.cpu->run(harness::never); });
    theirs.set(UC_ARM_REG_SP, m3::local_ram_base + m3::ram_size);
    their_s += cpu_seconds_of([&] {
      Unicorn::check(uc_emu_start(theirs.engine(), workload_start + 1, workload_end, 0, 0));
    });
    if (ours.state.r[0] != theirs.get(UC_ARM_REG_R0)) state.SkipWithError("the results differ");
  }
  const double millions = static_cast<double>(ours.state.instructions) / 1e6;
  state.counters["our_mips"] = millions / our_s;
  state.counters["unicorn_mips"] = millions / their_s;
  state.counters["times_unicorn"] = their_s / our_s;
}
BENCHMARK(cortex_m3_against_unicorn)->Iterations(3)->Unit(benchmark::kMillisecond);

// The whole bench, with the judge, on a job that keeps the firmware busy.
void emu_against_real_time(benchmark::State& state, bool stock) {
  harness::Scenario scenario =
      harness::load_scenario(harness::data_dir() / "scenarios/profiling/print.toml");
  if (stock) scenario.firmware = smoothie_bin();
  if (stock && !scenario.firmware) return state.SkipWithError("STEPBENCH_SMOOTHIE_BIN is not set");
  while (state.KeepRunning()) {
    harness::Report report;
    const double cpu_s = cpu_seconds_of([&] {
      report = harness::run(scenario, *sim::make_emu_target(scenario.machine, scenario.firmware));
    });
    if (!report.error.empty()) state.SkipWithError(report.error.c_str());
    state.counters["times_real_time"] = report.time.simulated_s.value_or(0) / cpu_s;
    state.counters["mips"] = static_cast<double>(report.cpu.instructions.value_or(0)) / 1e6 / cpu_s;
  }
}
BENCHMARK_CAPTURE(emu_against_real_time, our_core, false)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(emu_against_real_time, smoothieware, true)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace stepbench::test
