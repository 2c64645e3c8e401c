#include "gui/window/main_window.hpp"

#include <QApplication>
#include <QDir>
#include <QDropEvent>
#include <QMimeData>
#include <QSettings>
#include <QStatusBar>

#include "gui/model/text.hpp"
#include "gui/model/vcd_export.hpp"
#include "gui/plots/theme.hpp"
#include "gui/window/attempt.hpp"
#include "harness/report/junit.hpp"
#include "harness/report/output_file.hpp"

namespace stepbench::gui {
namespace {

constexpr int layout_version = 1;

QString dropped_path(const QDropEvent* event) {
  return event->mimeData()->urls().value(0).toLocalFile();
}

QString totals_of(const std::vector<harness::Report>& reports) {
  const auto passed =
      std::ranges::count(reports, harness::Verdict::pass, &harness::Report::verdict);
  return QString("%1 of %2 cases passed").arg(passed).arg(reports.size());
}

}  // namespace

MainWindow::MainWindow(QSettings* settings) : settings_(settings) {
  setAcceptDrops(true);
  addToolBar(run_bar);
  add_file_menu();
  add_run_menu();
  add_view_menu();
  add_help_menu();
  run_bar->add_pickers();
  progress_->setObjectName("progress");
  progress_->setRange(0, 1000);
  progress_->setFixedSize(200, 14);
  statusBar()->addPermanentWidget(progress_);

  library->on_open = [this](const QString& path) { open(path); };
  library->on_run = [this] { start_run(); };
  sweep->on_start = [this] { start_sweep(); };
  editor->on_modified = [this] { update_actions(); };
  results->on_pick = [this](int row) {
    show_run(session_.open_result(row));
    update_actions();
  };
  session_.on_live = [this](const RunPointer& run) { show_run(run); };
  session_.on_progress = [this](const CaseProgress& one, double share) {
    show_progress(one, share);
  };
  session_.on_result = [this](const harness::Report& report) { add_result(report); };
  session_.on_finished = [this](const RunPointer& run) { show_outcome(run); };

  resize(1280, 800);
  reset_layout();
  bool dark = QApplication::palette().window().color().lightness() < 128;
  if (settings_ != nullptr) {
    dark = settings_->value("dark", dark).toBool();
    restoreGeometry(settings_->value("geometry").toByteArray());
    restoreState(settings_->value("layout").toByteArray(), layout_version);
    library->set_recent(settings_->value("recent").toStringList());
  }
  set_dark(dark);
  open(example_scenario());
}

void MainWindow::open(const QString& path) {
  const Input opened = classify(path);
  if (opened.path == input_.path && (editor->modified() || running())) return;
  if (running()) {
    library->select(input_.path);
    return statusBar()->showMessage("Stop the run before you open something else.", 4000);
  }
  if (!may_drop_edits()) return library->select(input_.path);
  input_ = opened;
  editor->open(input_);
  clear_results();
  show_run(std::make_shared<Run>());
  const QString name = QFileInfo(input_.path).fileName();
  if (input_.kind == InputKind::missing) {
    banner->say(Banner::Mood::caution, "ERROR", path + ": there is no such file or folder");
  } else {
    library->select(input_.path);
    banner->say(Banner::Mood::neutral, "READY", name + ": press Run (F5)");
  }
  batch_ = input_.kind == InputKind::batch;
  if (batch_) session_.open_batch(to_path(input_.path));
  if (input_.kind == InputKind::run) show_outcome(open_run(to_path(input_.path)));
  if (!editor->error().isEmpty()) banner->say(Banner::Mood::caution, "ERROR", editor->error());
  raise_panel(editor->editable() ? "Editor" : "Timeline");
  update_actions();
}

void MainWindow::start_run() { start({"run"}, input_.kind == InputKind::scenario_folder); }

void MainWindow::start_sweep() {
  QStringList command{"sweep"};
  for (const QString& variation : sweep->variations()) command << "--vary=" + variation;
  start(command, true);
}

void MainWindow::start(const QStringList& command, bool batch) {
  if (running() || !input_.can_run()) return;
  const Choices choices = run_bar->choices();
  if (choices.live_outputs && !may_switch_outputs_on()) return;
  run_path_ = input_.path;
  const QString problem = attempt([&] {
    const QDir scratch(from_path(session_.prepare()));
    if (!editor->modified()) return;
    scratch.mkdir("edited");
    run_path_ = scratch.filePath("edited/" + QFileInfo(input_.path).fileName());
    editor->write_copy(run_path_);
  });
  if (!problem.isEmpty()) return banner->say(Banner::Mood::caution, "ERROR", problem);
  batch_ = batch;
  clear_results();
  show_run(std::make_shared<Run>(Run{.problem = "Starting…"}));
  banner->say(Banner::Mood::neutral, "RUNNING", QFileInfo(input_.path).fileName());
  raise_panel("Timeline");
  if (batch) raise_panel(command.front() == "sweep" ? "Sweep" : "Results");
  progress_->setValue(0);
  session_.start(command.mid(0, 1) + QStringList{run_path_} + command.mid(1) + choices.arguments(),
                 batch);
  update_actions();
}

void MainWindow::clear_results() {
  results->reset_to(results->notice());
  sweep->show_reports({});
  statusBar()->clearMessage();
}

void MainWindow::show_progress(const CaseProgress& progress, double share) {
  progress_->setValue(std::max(progress_->value(), qRound(share * progress_->maximum())));
  if (shown_run()->report) return;
  banner->say(Banner::Mood::neutral, progress.paused ? "PAUSED" : "RUNNING",
              QString("%1: line %2, %3 s")
                  .arg(QFileInfo(progress.scenario).fileName(), number_text(progress.line),
                       QString::number(progress.simulated_s, 'f', 1)));
}

void MainWindow::add_result(const harness::Report& report) {
  if (!batch_) return;
  QString title = shown(harness::title_of(report));
  title.remove(QFileInfo(run_path_).absolutePath() + '/');
  QTreeWidgetItem* row =
      results->add_row({shown(harness::name_of(report.verdict)).toUpper(), title, gist_of(report)});
  QFont bold = font();
  bold.setBold(true);
  if (report.verdict != harness::Verdict::pass) row->setFont(0, bold);
  row->setData(0, Qt::DecorationRole,
               report.verdict == harness::Verdict::pass ? theme().good : theme().bad);
  statusBar()->showMessage(totals_of(session_.results()));
  if (!report.varied.empty() && running()) sweep->show_reports(session_.results());
}

// Brings forward the panel that has most to say.
void MainWindow::show_outcome(const RunPointer& run) {
  if (run) show_run(run);
  update_actions();
  if (batch_) {
    const bool swept = !session_.results().front().varied.empty();
    if (swept) sweep->show_reports(session_.results());
    raise_panel(swept ? "Sweep" : "Results");
  }
  const std::optional<harness::Report> report = run ? run->report : std::nullopt;
  if (!report) return;
  if (report->bad_input && editor->mark_error(shown(report->error), run_path_)) {
    banner->say(Banner::Mood::caution, "ERROR", editor->error());
    raise_panel("Editor");
  }
  if (batch_) return;
  const bool profiled =
      report->cpu.timing.value_or(harness::Timing::assumed) != harness::Timing::assumed;
  const QString otherwise =
      profiled && report->verdict == harness::Verdict::pass ? "Interrupts" : "Summary";
  raise_panel(report->violations.empty() ? otherwise : "Violations");
}

void MainWindow::update_actions() {
  const bool busy = running();
  run_action_->setEnabled(!busy && input_.can_run());
  sweep->set_can_start(run_action_->isEnabled());
  pause_action_->setEnabled(busy);
  if (!busy) pause_action_->setChecked(false);
  stop_action_->setEnabled(busy);
  progress_->setVisible(busy);
  for (QAction* action : need_text_) action->setEnabled(editor->editable());
  for (QAction* action : need_trace_) action->setEnabled(shown_run()->trace != nullptr);
  for (QAction* action : need_report_) action->setEnabled(shown_run()->report.has_value());
  setWindowTitle(QFileInfo(input_.path).fileName() + "[*] – stepbench");
  setWindowModified(editor->modified());
}

QString MainWindow::compare_with_saved(const QString& path) {
  const Input saved = classify(path);
  if (saved.kind != InputKind::run) return path + ": this is not the folder of a saved run";
  const RunPointer run = open_run(to_path(saved.path));
  if (!run->trace) return run->why_no_trace();
  compare_with(run);
  return {};
}

QString MainWindow::export_picture(const QString& path) {
  return grab().save(path, "PNG") ? QString() : path + ": cannot write the picture there";
}

QString MainWindow::export_report(const QString& path) {
  const std::optional<harness::Report>& report = shown_run()->report;
  if (!report) return "There is no report yet.";
  std::string text = harness::to_json(*report, true) + '\n';
  if (path.endsWith(".txt")) text = harness::summary_of(*report);
  if (path.endsWith(".xml")) text = harness::to_junit({&*report, 1});
  return attempt([&] { harness::write_whole_file(to_path(path), text); });
}

void MainWindow::export_pins(const QString& path) {
  if (exporting_) return statusBar()->showMessage("Another VCD file is still being written.", 4000);
  const harness::TimeWindow window{timeline->axis().first_cycle(), timeline->axis().last_cycle()};
  exporting_ = true;
  statusBar()->showMessage("Writing " + path + "…");
  exporter_ = std::jthread([this, path, window, folder = shown_run()->folder,
                            kept = shown_run()->scratch](const std::stop_token& stop) {
    const QString problem = attempt([&] { export_vcd(folder, window, to_path(path), stop); });
    QMetaObject::invokeMethod(this, [this, path, problem] {
      exporting_ = false;
      statusBar()->showMessage(problem.isEmpty() ? "Wrote " + path : QString());
      complain(problem);
    });
  });
}

void MainWindow::set_dark(bool dark) {
  dark_action_->setChecked(dark);
  set_dark_theme(dark);
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(may_drop_edits());
  if (!event->isAccepted() || settings_ == nullptr) return;
  settings_->setValue("dark", theme().dark);
  settings_->setValue("geometry", saveGeometry());
  settings_->setValue("layout", saveState(layout_version));
  settings_->setValue("recent", library->recent());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!dropped_path(event).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) { open(dropped_path(event)); }

}  // namespace stepbench::gui
