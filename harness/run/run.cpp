#include "harness/run/run.hpp"

#include <chrono>
#include <thread>

#include "harness/base/error.hpp"
#include "harness/report/verdict.hpp"
#include "harness/run/session.hpp"

namespace stepbench::harness {
namespace {

using WallClock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds progress_interval{50};

// Shows the progress, and does what the user answers.
class Attendant {
 public:
  Attendant(Session& session, const RunOptions& options, bool simulated)
      : session_(session), options_(options), simulated_(simulated) {}

  // Returns once the run is to go on. Throws RunError for a stop.
  void attend() {
    if (WallClock::now() < next_) return;
    ask();
    while (paused_ && simulated_) {
      std::this_thread::sleep_for(progress_interval);
      ask();
    }
    next_ = WallClock::now() + progress_interval;
  }

 private:
  void ask() {
    session_.publish_trace();
    Progress progress = session_.progress();
    progress.paused = paused_;
    const Request request = options_.on_progress ? options_.on_progress(progress) : Request::none;
    if (request == Request::stop) throw RunError(std::string(stopped_by_user));
    if (request == Request::none) return;
    paused_ = request == Request::pause;
    if (!simulated_) session_.suspend(paused_);
  }

  Session& session_;
  const RunOptions& options_;
  bool simulated_;
  bool paused_ = false;
  WallClock::time_point next_;
};

}  // namespace

Report run(const Scenario& scenario, Target& target, const RunOptions& options) {
  const WallClock::time_point start = WallClock::now();
  check_expectations(scenario.expect);
  Session session(scenario, target, options);
  Attendant attendant(session, options, target.gives_edges());
  bool bad_input = false;
  bool faulted = false;
  try {
    do attendant.attend();
    while (session.advance());
  } catch (const InputError& error) {
    bad_input = true;
    session.abort(error.what());
  } catch (const RunError& error) {
    session.abort(error.what());
  } catch (const std::exception& error) {
    faulted = true;
    session.abort(error.what());
  }
  Report report = session.report();
  report.bad_input = bad_input;
  report.time.wall_s = std::chrono::duration<double>(WallClock::now() - start).count();
  if (options.before_verdict) options.before_verdict(report);
  // A scenario can expect an error of the machine or the link, never one of the bench or its user.
  Expect expect = scenario.expect;
  if (bad_input || faulted || session.lost_files() || report.error == stopped_by_user) {
    expect.error.reset();
  }
  give_verdict(report, expect);
  return report;
}

}  // namespace stepbench::harness
