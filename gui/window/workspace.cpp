#include "gui/window/workspace.hpp"

#include <QDockWidget>
#include <QGridLayout>
#include <QStackedWidget>
#include <QStatusBar>

#include "gui/model/text.hpp"
#include "gui/plots/theme.hpp"
#include "harness/report/run_folder.hpp"

namespace stepbench::gui {
namespace {

// While a run lasts, its latest moment; then the middle of its motion.
harness::Cycles telling_moment(const harness::Trace& trace) {
  const std::vector<harness::PathPoint>& path = trace.path();
  if (!trace.complete()) return trace.end();
  if (path.size() < 3) return trace.end() / 2;
  const std::size_t middle = path.size() / 2;
  return path[middle].time / 2 + path[middle + 1].time / 2;
}

// The first sample of the running line that is at or past `line`. Lines only rise within a job.
std::optional<harness::Cycles> start_of_line(const harness::Trace& trace, int line) {
  if (trace.range(harness::series::line).high < line) return std::nullopt;
  harness::Cycles low = 0;
  for (harness::Cycles high = trace.end(); low < high;) {
    const harness::Cycles middle = low + (high - low) / 2;
    const auto samples = trace.samples(harness::series::line, middle, middle);
    if (!samples.empty() && samples.back().value >= line) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

}  // namespace

Workspace::Workspace() {
  add_centre();
  results->reset_to("Run a folder of scenarios, or a sweep, for a list of verdicts.");
  add_dock("Scenarios", library);
  add_dock("Toolpath", toolpath);
  add_dock("At the cursor", inspector);
  add_dock("Job", job);
  add_dock("Summary", summary);
  add_dock("Violations", violations);
  add_dock("Interrupts", interrupts);
  add_dock("Results", results);
  add_dock("Sweep", sweep);
  setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
  setDockNestingEnabled(true);
  reset_layout();

  timeline->on_cursor = [this](harness::Cycles time) { move_cursor(time); };
  job->on_line = [this](int line) { go_to_line(line); };
  violations->on_pick = [this](int row) { show_violation(row); };
  interrupts->on_worst = [this](harness::Cycles start, double length) {
    const auto time = static_cast<double>(start);
    timeline->show_window(time - 2 * length, time + 3 * length);
    move_cursor(start);
  };
  growth_.setInterval(200);
  connect(&growth_, &QTimer::timeout, [this] {
    if (run_->refresh()) run_->scratch ? show_growth() : show_run(run_);
    std::error_code ignored;
    // Another program's run has just ended. The window's own get their reports from the child.
    if (!run_->scratch && exists(run_->folder / harness::report_file_name, ignored)) {
      run_->report = open_run(run_->folder)->report;
      show_run(run_);
      growth_.stop();
    }
  });
  show_run(std::make_shared<Run>());
}

void Workspace::add_centre() {
  auto* centre = new QWidget;
  auto* pages = new QStackedWidget;
  pages->addWidget(timeline);
  pages->addWidget(editor);
  tabs_->addTab("Timeline");
  tabs_->addTab("Editor");
  tabs_->setDrawBase(false);
  connect(tabs_, &QTabBar::currentChanged, pages, &QStackedWidget::setCurrentIndex);
  auto* layout = new QGridLayout(centre);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(0);
  layout->addWidget(tabs_, 0, 0);
  layout->addWidget(banner, 0, 1);
  layout->addWidget(pages, 1, 0, 1, 2);
  layout->setColumnStretch(1, 1);
  layout->setRowStretch(1, 1);
  setCentralWidget(centre);
}

void Workspace::add_dock(const QString& name, QWidget* panel) {
  auto* added = new QDockWidget(name, this);
  added->setObjectName(name.toLower());
  added->setWidget(panel);
}

QDockWidget* Workspace::dock(const QString& name) const {
  return findChild<QDockWidget*>(name.toLower());
}

void Workspace::reset_layout() {
  const auto place = [this](Qt::DockWidgetArea area, const QStringList& names) {
    QList<QDockWidget*> placed;
    for (const QString& name : names) {
      QDockWidget* one = dock(name);
      one->setFloating(false);
      addDockWidget(area, one);
      one->show();
      placed << one;
    }
    return placed;
  };
  const auto left = place(Qt::LeftDockWidgetArea, {"Scenarios", "Job", "Toolpath"});
  const auto right = place(Qt::RightDockWidgetArea, {"At the cursor"});
  const auto bottom =
      place(Qt::BottomDockWidgetArea, {"Summary", "Violations", "Interrupts", "Results", "Sweep"});
  for (QDockWidget* tab : bottom.mid(1)) tabifyDockWidget(bottom.front(), tab);
  bottom.front()->raise();
  resizeDocks({left.front(), right.front()}, {width() * 19 / 100, width() * 23 / 100},
              Qt::Horizontal);
  resizeDocks(left, {height() * 29 / 100, height() * 24 / 100, height() * 37 / 100}, Qt::Vertical);
  resizeDocks({bottom.front()}, {height() * 20 / 100}, Qt::Vertical);
}

bool Workspace::raise_panel(const QString& name) {
  for (int tab = 0; tab < tabs_->count(); ++tab) {
    if (tabs_->tabText(tab).compare(name, Qt::CaseInsensitive) != 0) continue;
    tabs_->setCurrentIndex(tab);
    return true;
  }
  QDockWidget* found = dock(name);
  if (found == nullptr) return false;
  found->show();
  found->raise();
  return true;
}

void Workspace::show_run(const RunPointer& run) {
  if (std::exchange(run_, run) != run) {
    cursor_.reset();
    timeline->show_run(run);
    toolpath->show_run(run);
    job->show_run(run);
  }
  show_growth();
  show_report();
  run->report || run->folder.empty() ? growth_.stop() : growth_.start();
}

void Workspace::compare_with(const RunPointer& run) {
  compared_ = run;
  timeline->compare_with(run);
  toolpath->path().compare_with(run);
  show_report();
}

bool Workspace::show_violation(std::size_t index) {
  const std::optional<harness::Report>& report = run_->report;
  if (!report || index >= report->violations.size()) return false;
  const harness::Violation& violation = report->violations[index];
  raise_panel("Timeline");
  violations->setCurrentItem(violations->topLevelItem(static_cast<int>(index)));
  move_cursor(harness::from_seconds(violation.time_s));
  timeline->show_violation(violation);
  if (violation.line) job->highlight(static_cast<int>(*violation.line));
  return true;
}

void Workspace::move_cursor(harness::Cycles time) {
  cursor_ = time;
  timeline->set_cursor(Timeline::a, static_cast<double>(time), true);
  show_cursor();
}

void Workspace::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) show_cursor();
  QMainWindow::changeEvent(event);
}

void Workspace::show_report() {
  const std::optional<harness::Report>& report = run_->report;
  if (report || (!run_->scratch && !run_->folder.empty())) banner->show_run(*run_);
  interrupts->show_run(*run_);
  summary->show_reports(report, compared_ ? compared_->report : std::nullopt);

  violations->reset_to("The rules that a run breaks are listed here.");
  if (!report) return;
  if (report->verdict == harness::Verdict::error) {
    violations->reset_to("The run was not completed, and broke no rule up to there.");
  } else {
    violations->reset_to(report->position_source == "firmware"
                             ? "The pulse rules were not checked: there was no logic analyser."
                             : "No rule was broken.");
  }
  for (const harness::Violation& one : report->violations) {
    violations->add_row(
        {shown(one.rule) + (is_expected(*report, one) ? " (expected)" : ""), shown(one.motor),
         number_text(static_cast<double>(one.count)), QString::number(one.time_s, 'f', 6) + " s",
         one.line ? QString::number(*one.line) : "–", shown(one.what + ". " + one.advice)});
  }
}

void Workspace::show_growth() {
  timeline->refresh();
  toolpath->refresh();
  job->refresh();
  show_cursor();
}

void Workspace::show_cursor() {
  const harness::Trace* trace = run_->trace.get();
  if (trace == nullptr) return inspector->show_moment(*run_, 0, {});
  const harness::Cycles time = cursor_.value_or(telling_moment(*trace));
  const harness::Moment moment = trace->at(time);
  if (!cursor_) timeline->set_cursor(Timeline::a, static_cast<double>(time));
  inspector->show_moment(*run_, time, moment);
  toolpath->path().set_cursor(time);
  // Without pins, the last line sent is the nearest that is known.
  const bool by_pins = trace->has(harness::series::line);
  job->highlight(
      moment.levels[by_pins ? harness::series::line : harness::series::line_sent].value_or(0));
}

void Workspace::go_to_line(int line) {
  const std::optional<harness::Cycles> time = start_of_line(*run_->trace, line);
  if (!time) return statusBar()->showMessage("The pins ran no move from that line on.", 4000);
  move_cursor(*time);
}

}  // namespace stepbench::gui
