// The runs of one press of Run, or of one saved batch: their reports, and where their traces are.
#pragma once

#include <functional>
#include <vector>

#include "gui/model/bench_process.hpp"
#include "gui/model/run.hpp"

namespace stepbench::gui {

class Session {
 public:
  // A case has begun, and is the one to watch.
  std::function<void(const RunPointer&)> on_live;
  // `share` is of all the cases.
  std::function<void(const CaseProgress&, double share)> on_progress;
  std::function<void(const harness::Report&)> on_result;
  // With the run to show: the only one, or a batch's first that did not pass. Null if the user
  // has picked one meanwhile.
  std::function<void(const RunPointer&)> on_finished;

  Session();

  // A new folder for the next start(). It lasts as long as any of its runs is shown.
  // Throws RunError.
  std::filesystem::path prepare();
  void start(const QStringList& arguments, bool batch);
  void open_batch(const std::filesystem::path& folder);

  BenchProcess& process() { return process_; }
  const std::vector<harness::Report>& results() const { return results_; }
  // From now on a batch's live cases no longer take its place.
  RunPointer open_result(std::size_t index);

 private:
  RunPointer run_in(const std::filesystem::path& folder) const;
  void take_progress(const CaseProgress& progress);
  void take_report(const harness::Report& report);
  void finish(const QString& failure);

  std::shared_ptr<QTemporaryDir> scratch_;
  std::filesystem::path out_;
  bool batch_ = false;
  bool following_ = true;
  RunPointer live_;
  std::vector<harness::Report> results_;
  BenchProcess process_;  // last, so that the child has ended before its folder goes
};

}  // namespace stepbench::gui
