// The timeline and the docked panels, all showing one run at one cursor.
#pragma once

#include <QMainWindow>
#include <QTabBar>
#include <QTimer>

#include "gui/panels/banner.hpp"
#include "gui/panels/editor.hpp"
#include "gui/panels/inspector.hpp"
#include "gui/panels/interrupt_panel.hpp"
#include "gui/panels/job_view.hpp"
#include "gui/panels/library.hpp"
#include "gui/panels/summary_panel.hpp"
#include "gui/panels/sweep_panel.hpp"
#include "gui/panels/toolpath_panel.hpp"
#include "gui/plots/timeline.hpp"

namespace stepbench::gui {

class Workspace : public QMainWindow {
 public:
  Workspace();

  // A run without a report is read again and again, as it may be growing.
  void show_run(const RunPointer& run);
  const RunPointer& shown_run() const { return run_; }
  void compare_with(const RunPointer& run);
  // False if the run has no such violation.
  bool show_violation(std::size_t index);
  void move_cursor(harness::Cycles time);

  // A dock, "Timeline" or "Editor", in any case. False if there is none of that name.
  bool raise_panel(const QString& name);
  void reset_layout();

  Banner* const banner = new Banner;
  Timeline* const timeline = new Timeline;
  Editor* const editor = new Editor;
  Library* const library = new Library;
  ToolpathPanel* const toolpath = new ToolpathPanel;
  Inspector* const inspector = new Inspector;
  JobView* const job = new JobView;
  SummaryPanel* const summary = new SummaryPanel;
  Table* const violations =
      new Table("violations", {"Rule", "Motor", ">Count", ">First at", ">Line", "What"});
  InterruptPanel* const interrupts = new InterruptPanel;
  Table* const results = new Table("results", {"Verdict", "Case", "Why"});
  SweepPanel* const sweep = new SweepPanel;

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void add_centre();
  void add_dock(const QString& name, QWidget* panel);
  QDockWidget* dock(const QString& name) const;
  void show_report();
  void show_growth();
  void show_cursor();
  void go_to_line(int line);

  RunPointer run_ = std::make_shared<Run>();
  RunPointer compared_;
  std::optional<harness::Cycles> cursor_;  // once the user has placed it
  QTabBar* tabs_ = new QTabBar;
  QTimer growth_;
};

}  // namespace stepbench::gui
