#include "cli/common/batch.hpp"

#include <poll.h>
#include <sched.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <utility>

#include "cli/common/console.hpp"
#include "cli/common/stop_signals.hpp"
#include "cli/common/worker.hpp"
#include "harness/base/error.hpp"

namespace stepbench::cli {
namespace {

constexpr unsigned max_jobs = 512;
constexpr int supervise_every_ms = 25;
// A longer gap means that the whole batch was suspended, which is no case's fault.
constexpr double longest_gap_s = 1;

unsigned jobs_for(const std::vector<Case>& cases, const BatchOptions& options) {
  if (options.jobs && (*options.jobs < 1 || *options.jobs > max_jobs)) {
    throw harness::InputError("--jobs", 0, "give a number from 1 to " + std::to_string(max_jobs));
  }
  if (options.timeout_s && *options.timeout_s <= 0) {
    throw harness::InputError("--timeout", 0, "give a number of seconds above 0");
  }
  const auto on_hardware = [](const Case& one) { return !one.options.port.empty(); };
  if (std::ranges::any_of(cases, on_hardware)) return 1;
  cpu_set_t cores;
  return options.jobs.value_or(sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                                               : 1);
}

class Batch {
 public:
  Batch(const std::vector<Case>& cases, const BatchOptions& options)
      : cases_(cases),
        options_(options),
        jobs_(jobs_for(cases, options)),
        console_(cases.size(), options.control) {}

  std::vector<harness::Report> run(const std::function<void(const harness::Report&)>& on_report) {
    std::vector<harness::Report> reports;
    while (reports.size() < cases_.size()) {
      const Wish wish = console_.wish();
      start_workers(wish);
      collect_reports();
      supervise(wish);
      while (auto ready = finished_.extract(reports.size())) {
        reports.push_back(std::move(ready.mapped()));
        console_.clear();
        if (on_report) on_report(reports.back());
      }
    }
    return reports;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void start_workers(Wish wish) {
    for (; next_ < cases_.size() && workers_.size() < jobs_; ++next_) {
      try {
        if (wish == Wish::stop) throw harness::RunError(std::string(not_started));
        workers_.try_emplace(next_, cases_[next_], wish, options_.timeout_s);
      } catch (const harness::RunError& error) {
        finished_[next_] = error_report(cases_[next_], error.what());
      }
    }
  }

  void collect_reports() {
    std::vector<pollfd> pipes;
    for (const auto& entry : workers_) pipes.push_back({entry.second.descriptor(), POLLIN, 0});
    if (pipes.empty() || poll(pipes.data(), pipes.size(), supervise_every_ms) <= 0) return;
    auto worker = workers_.begin();
    for (const pollfd& pipe : pipes) {
      auto report = pipe.revents != 0 ? worker->second.collect() : std::nullopt;
      if (report) finished_[worker->first] = std::move(*report);
      worker = report ? workers_.erase(worker) : std::next(worker);
    }
  }

  void supervise(Wish wish) {
    const Clock::time_point now = Clock::now();
    const std::chrono::duration<double> gap = now - std::exchange(supervised_at_, now);
    const double elapsed_s = std::min(gap.count(), longest_gap_s);
    std::vector<RunningCase> running;
    for (auto& [index, worker] : workers_) {
      worker.supervise(wish, elapsed_s);
      running.push_back({index, &cases_[index], worker.progress()});
    }
    console_.show(running, next_ - workers_.size(), elapsed_s);
  }

  const std::vector<Case>& cases_;
  const BatchOptions& options_;
  unsigned jobs_;
  StopSignals signals_;
  Console console_;
  std::size_t next_ = 0;
  std::map<std::size_t, Worker> workers_;
  std::map<std::size_t, harness::Report> finished_;  // and waiting for those ahead of them
  Clock::time_point supervised_at_ = Clock::now();
};

}  // namespace

std::vector<harness::Report> run_cases(
    const std::vector<Case>& cases, const BatchOptions& options,
    const std::function<void(const harness::Report&)>& on_report) {
  return Batch(cases, options).run(on_report);
}

}  // namespace stepbench::cli
