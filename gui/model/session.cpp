#include "gui/model/session.hpp"

#include <QDir>
#include <QTemporaryDir>

#include "gui/model/text.hpp"
#include "harness/base/error.hpp"
#include "harness/report/run_folder.hpp"

namespace stepbench::gui {

Session::Session() {
  process_.on_progress = [this](const CaseProgress& progress) { take_progress(progress); };
  process_.on_report = [this](const harness::Report& report) { take_report(report); };
  process_.on_finished = [this](const QString& failure) { finish(failure); };
}

std::filesystem::path Session::prepare() {
  auto scratch = std::make_shared<QTemporaryDir>(QDir::temp().filePath("stepbench-gui-XXXXXX"));
  if (!scratch->isValid()) {
    throw harness::RunError("cannot make a folder for the run in " +
                            QDir::tempPath().toStdString() +
                            "; set TMPDIR to one that you may use");
  }
  scratch_ = std::move(scratch);
  out_ = to_path(scratch_->filePath("run"));
  return out_.parent_path();
}

void Session::start(const QStringList& arguments, bool batch) {
  batch_ = batch;
  following_ = true;
  live_.reset();
  results_.clear();
  process_.start(arguments + QStringList{"--out", from_path(out_)});
}

void Session::open_batch(const std::filesystem::path& folder) {
  scratch_.reset();
  live_.reset();
  results_.clear();
  out_ = folder;
  batch_ = following_ = true;
  for (const SavedCase& saved : saved_cases(folder)) take_report(saved.report);
  finish(results_.empty() ? from_path(folder) + ": no run in this folder has a report" : "");
}

RunPointer Session::open_result(std::size_t index) {
  following_ = false;
  const harness::Report& report = results_.at(index);
  RunPointer run = batch_ ? run_in({}) : (live_ ? live_ : run_in(out_));
  for (const SavedCase& saved : batch_ ? saved_cases(out_) : std::vector<SavedCase>{}) {
    if (title_of(saved.report) == title_of(report)) run->folder = saved.folder;
  }
  run->refresh();
  run->report = report;
  if (batch_) run->title = case_title(report);
  return run;
}

RunPointer Session::run_in(const std::filesystem::path& folder) const {
  return std::make_shared<Run>(Run{.folder = folder, .scratch = scratch_});
}

void Session::take_progress(const CaseProgress& progress) {
  if (!live_ && following_) {
    live_ = run_in(to_path(progress.folder));
    live_->problem = "Starting…";
    on_live(live_);
  }
  if (live_ && live_->folder != to_path(progress.folder)) return;
  on_progress(progress, (static_cast<double>(results_.size()) + progress.share) / progress.cases);
}

void Session::take_report(const harness::Report& report) {
  results_.push_back(report);
  std::error_code ignored;
  if (batch_ && live_ &&
      (exists(live_->folder / harness::report_file_name, ignored) ||
       !exists(live_->folder, ignored))) {
    live_.reset();
  }
  on_result(report);
}

void Session::finish(const QString& failure) {
  if (live_) live_->problem.clear();
  if (!failure.isEmpty()) take_report({.error = failure.toStdString()});
  const auto failed = std::ranges::find_if(results_, [](const harness::Report& report) {
    return report.verdict != harness::Verdict::pass;
  });
  on_finished(following_ ? open_result(failed == results_.end() ? 0 : failed - results_.begin())
                         : nullptr);
}

}  // namespace stepbench::gui
