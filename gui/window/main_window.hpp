// The application's window: what is open, running it, and the menus.
#pragma once

#include <QProgressBar>
#include <thread>

#include "gui/model/session.hpp"
#include "gui/window/run_bar.hpp"
#include "gui/window/workspace.hpp"

class QSettings;

namespace stepbench::gui {

class MainWindow : public Workspace {
 public:
  // Without settings, nothing is remembered. They outlive the window.
  explicit MainWindow(QSettings* settings = nullptr);

  // A scenario, a job or a folder of scenarios is made ready to run; a saved run is shown.
  void open(const QString& path);
  const Input& input() const { return input_; }
  void start_run();
  void start_sweep();
  bool running() { return session_.process().running(); }
  qint64 child_id() { return session_.process().process_id(); }

  // These give the reason if they fail, and nothing otherwise.
  QString compare_with_saved(const QString& path);
  QString export_picture(const QString& path);
  QString export_report(const QString& path);
  // Of the stretch in view, in the background.
  void export_pins(const QString& path);
  bool exporting() const { return exporting_; }

  void set_dark(bool dark);

  RunBar* const run_bar = new RunBar;

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  // In menus.cpp.
  void add_file_menu();
  void add_run_menu();
  void add_view_menu();
  void add_help_menu();
  bool save(bool ask_where);
  bool may_drop_edits();
  bool may_switch_outputs_on();
  void complain(const QString& problem);

  void start(const QStringList& command, bool batch);
  void clear_results();
  void show_progress(const CaseProgress& progress, double share);
  void add_result(const harness::Report& report);
  void show_outcome(const RunPointer& run);
  void update_actions();

  QSettings* settings_;
  Input input_;
  QString run_path_;  // what the child was given: the input, or a copy with the unsaved edits
  bool batch_ = false;
  QAction* run_action_ = nullptr;
  QAction* pause_action_ = nullptr;
  QAction* stop_action_ = nullptr;
  QAction* dark_action_ = nullptr;
  QList<QAction*> need_text_;
  QList<QAction*> need_trace_;
  QList<QAction*> need_report_;
  QProgressBar* progress_ = new QProgressBar;
  Session session_;
  bool exporting_ = false;
  std::jthread exporter_;
};

}  // namespace stepbench::gui
