// The window at 1920x1080 on a long job: `gui_benchmarks [JOB]`, by default the reference vase.
// Times are the CPU time of the window's thread, which other work on the machine does not add to.
#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <QApplication>
#include <ctime>
#include <random>

#include "gui/model/text.hpp"
#include "gui/window/main_window.hpp"
#include "tests/support/files.hpp"

namespace stepbench::gui {
namespace {

double thread_ms() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) * 1e3 + static_cast<double>(now.tv_nsec) / 1e6;
}

template <class Work>
double cost_ms(const Work& work) {
  const double start = thread_ms();
  work();
  return thread_ms() - start;
}

double peak_mb() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

void show_large(MainWindow& window) {
  window.resize(1920, 1080);
  window.reset_layout();
  window.show();
  QApplication::processEvents();
}

// The longest that the window went without looking at its input.
template <class Busy>
double longest_turn_ms(const Busy& busy) {
  double longest = 0;
  while (busy()) {
    longest = std::max(longest,
                       cost_ms([] { QApplication::processEvents(QEventLoop::WaitForMoreEvents); }));
  }
  return longest;
}

void live_run(benchmark::State& state, const std::filesystem::path& job,
              const std::filesystem::path& kept) {
  MainWindow window;
  show_large(window);
  window.open(from_path(job));
  while (state.KeepRunning()) {
    window.start_run();
    state.counters["longest_turn_ms"] =
        longest_turn_ms([&] { return window.running() || window.toolpath->path().drawing(); });
  }
  if (window.banner->word() != "PASS")
    return state.SkipWithError(qPrintable(window.banner->detail()));
  save_run(*window.shown_run(), kept);
  std::uintmax_t bytes = 0;
  for (const auto& file : std::filesystem::directory_iterator(kept)) bytes += file.file_size();
  state.counters["folder_mb"] = static_cast<double>(bytes) / 1e6;
  state.counters["peak_mb"] = peak_mb();
}

void open_saved(benchmark::State& state, const std::filesystem::path& kept) {
  while (state.KeepRunning()) {
    const double start = thread_ms();
    MainWindow window;
    show_large(window);
    window.open(from_path(kept));
    window.grab();
    state.counters["first_picture_ms"] = thread_ms() - start;
    longest_turn_ms([&] { return window.toolpath->path().drawing(); });
    state.counters["with_toolpath_ms"] = thread_ms() - start;
  }
}

// From the whole job down to one pulse, each time at a new place, so that little is cached.
void redraw(benchmark::State& state, const std::filesystem::path& kept) {
  MainWindow window;
  show_large(window);
  window.open(from_path(kept));
  longest_turn_ms([&] { return window.toolpath->path().drawing(); });
  const double whole = window.timeline->axis().span;
  std::mt19937 random(1);
  std::vector<double> costs;
  double worst_span = 0;
  while (state.KeepRunning()) {
    for (int level = 0; whole / std::pow(1.3, level) > harness::cycles_per_us; ++level) {
      const double span = whole / std::pow(1.3, level);
      const double from = std::uniform_real_distribution(0.0, whole - span)(random);
      costs.push_back(cost_ms([&] {
        window.timeline->show_window(from, from + span);
        window.timeline->viewport()->repaint();
      }));
      if (costs.back() == std::ranges::max(costs)) worst_span = span;
    }
  }
  std::ranges::sort(costs);
  state.counters = {{"redraws", static_cast<double>(costs.size())},
                    {"median_ms", costs[costs.size() / 2]},
                    {"worst_ms", costs.back()},
                    {"worst_at_span_s", worst_span / harness::cycles_per_second},
                    {"peak_mb", peak_mb()}};
}

}  // namespace
}  // namespace stepbench::gui

int main(int argc, char** argv) {
  using namespace stepbench;
  benchmark::Initialize(&argc, argv);
  const std::optional<std::filesystem::path> reference = test::reference_dir();
  std::filesystem::path job = reference ? *reference / "jobs/prusa_vase.gcode"
                                        : test::source_dir() / "scenarios/jobs/cube.gcode";
  if (argc > 1) job = argv[1];
  benchmark::AddCustomContext("job", job.filename());
  qputenv("QT_QPA_PLATFORM", "offscreen");
  const QApplication application(argc, argv);
  const test::TempDir folder;
  const std::filesystem::path kept = folder.path() / "run";
  // The later two read the run that the first keeps.
  for (auto* one :
       {benchmark::RegisterBenchmark("live_run", gui::live_run, job, kept)->Iterations(1),
        benchmark::RegisterBenchmark("open", gui::open_saved, kept)->Iterations(1),
        benchmark::RegisterBenchmark("redraw", gui::redraw, kept)->Iterations(10)}) {
    one->Unit(benchmark::kMillisecond);
  }
  benchmark::RunSpecifiedBenchmarks();
}
