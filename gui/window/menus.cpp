// The main window's menus, and the questions that it asks.
#include <QApplication>
#include <QDockWidget>
#include <QFileDialog>
#include <QMenuBar>
#include <QMessageBox>
#include <QPainter>

#include "gui/window/attempt.hpp"
#include "gui/window/main_window.hpp"

namespace stepbench::gui {
namespace {

constexpr const char* timeline_help =
    "Wheel, W and S, + and -: zoom\n"
    "Drag, Shift+wheel, A and D, arrows: pan\n"
    "F: fit the whole run\n"
    "Click: cursor A. Among the pins it snaps to an edge\n"
    "Right click or Shift+click: cursor B\n"
    "Z: zoom to the cursors\n"
    "Esc: remove cursor B and a violation's limit\n"
    "Click on a heading: fold its lane\n"
    "Click on a line of the job: go to its move\n"
    "Double click on an interrupt's row: go to its worst run";

template <class Work>
QAction* add_action(QMenu* menu, const QString& text, const QKeySequence& keys, const Work& work) {
  QAction* action = menu->addAction(text);
  action->setObjectName(action->iconText().remove(QChar(0x2026)).toLower());
  action->setShortcut(keys);
  QObject::connect(action, &QAction::triggered, menu, work);
  return action;
}

// In a blue that shows on both palettes.
QIcon shape_icon(const QList<QPolygon>& shapes) {
  QPixmap picture(28, 28);
  picture.fill(Qt::transparent);
  QPainter painter(&picture);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(QColor(0x2B8CCB));
  for (const QPolygon& shape : shapes) painter.drawPolygon(shape);
  return picture;
}

QMessageBox::StandardButton ask(QWidget* parent, QMessageBox::Icon icon, const QString& text,
                                QMessageBox::StandardButtons buttons = QMessageBox::Ok) {
  QMessageBox box(icon, "stepbench", text, buttons, parent);
  box.setTextFormat(Qt::PlainText);
  if (buttons.testFlag(QMessageBox::Cancel)) box.setDefaultButton(QMessageBox::Cancel);
  return static_cast<QMessageBox::StandardButton>(box.exec());
}

}  // namespace

void MainWindow::add_file_menu() {
  QMenu* menu = menuBar()->addMenu("&File");
  const auto with_new_file = [this](const QString& name, const QString& filter, auto write) {
    return [this, name, filter, write] {
      const QString path = QFileDialog::getSaveFileName(this, {}, name, filter);
      if (!path.isEmpty()) complain(write(path));
    };
  };
  run_bar->addAction(add_action(menu, "&Open…", QKeySequence::Open, [this] {
    const QString path = QFileDialog::getOpenFileName(
        this, "Open", {},
        "Scenarios, G-code and runs (*.toml *.gcode *.gco *.g *.nc *.ngc *.tap *.sbt "
        "report.json);;All files (*)");
    if (!path.isEmpty()) open(path);
  }));
  add_action(menu, "Open &folder…", {"Ctrl+Shift+O"}, [this] {
    const QString path = QFileDialog::getExistingDirectory(this, "A saved run, or scenarios");
    if (!path.isEmpty()) open(path);
  });
  need_text_ << add_action(menu, "&Save", QKeySequence::Save, [this] { save(false); })
             << add_action(menu, "Save &as…", {"Ctrl+Shift+S"}, [this] { save(true); });
  menu->addSeparator();
  need_report_ << add_action(menu, "Save &run…", {},
                             with_new_file("run", {}, [this](const QString& path) {
                               return attempt([&] { save_run(*shown_run(), to_path(path)); });
                             }));
  need_report_ << add_action(
      menu, "Export r&eport…", {},
      with_new_file("report.json", "JSON (*.json);;Text (*.txt);;JUnit (*.xml)",
                    [this](const QString& path) { return export_report(path); }));
  add_action(menu, "Export &PNG…", {"Ctrl+Shift+E"},
             with_new_file("stepbench.png", "PNG (*.png)",
                           [this](const QString& path) { return export_picture(path); }));
  need_trace_ << add_action(menu, "Export &VCD of the time in view…", {},
                            with_new_file("pins.vcd", "VCD (*.vcd)", [this](const QString& path) {
                              export_pins(path);
                              return QString();
                            }));
  menu->addSeparator();
  add_action(menu, "&Quit", {"Ctrl+Q"}, [this] { close(); });
}

void MainWindow::add_run_menu() {
  QMenu* menu = menuBar()->addMenu("&Run");
  run_action_ = add_action(menu, "&Run", {"F5"}, [this] { start_run(); });
  run_action_->setIcon(shape_icon({QPolygon({{5, 3}, {25, 14}, {5, 25}})}));
  pause_action_ =
      add_action(menu, "&Pause", {"F6"}, [this](bool paused) { session_.process().pause(paused); });
  pause_action_->setCheckable(true);
  pause_action_->setIcon(shape_icon({QRect(5, 4, 7, 21), QRect(17, 4, 7, 21)}));
  stop_action_ = add_action(menu, "&Stop", {"Shift+F5"}, [this] { session_.process().stop(); });
  stop_action_->setIcon(shape_icon({QRect(4, 4, 21, 21)}));
  run_bar->addSeparator();
  run_bar->addActions({run_action_, pause_action_, stop_action_});
  run_bar->addSeparator();

  menu->addSeparator();
  need_trace_ << add_action(menu, "&Keep this run to compare", {"F9"},
                            [this] { compare_with(shown_run()); });
  add_action(menu, "&Compare with a saved run…", {}, [this] {
    const QString path = QFileDialog::getExistingDirectory(this, "The run to compare with");
    if (!path.isEmpty()) complain(compare_with_saved(path));
  });
  add_action(menu, "&End the comparison", {"Shift+F9"}, [this] { compare_with(nullptr); });
}

void MainWindow::add_view_menu() {
  QMenu* menu = menuBar()->addMenu("&View");
  add_action(menu, "&Timeline", {"Ctrl+1"}, [this] { raise_panel("Timeline"); });
  add_action(menu, "&Editor", {"Ctrl+2"}, [this] { raise_panel("Editor"); });
  menu->addSeparator();
  add_action(menu, "Zoom &in", QKeySequence::ZoomIn, [this] { timeline->zoom(2); });
  add_action(menu, "Zoom &out", QKeySequence::ZoomOut, [this] { timeline->zoom(0.5); });
  add_action(menu, "&Fit", {"Ctrl+0"}, [this] { timeline->fit(); });
  add_action(menu, "Zoom to the &cursors", {}, [this] { timeline->zoom_to_cursors(); });
  add_action(menu, "&Next violation", {"F8"}, [this] {
    if (!show_violation(violations->currentIndex().row() + 1)) show_violation(0);
  });
  menu->addSeparator();
  for (const QDockWidget* panel : findChildren<QDockWidget*>()) {
    menu->addAction(panel->toggleViewAction());
  }
  add_action(menu, "&Reset the layout", {}, [this] { reset_layout(); });
  menu->addSeparator();
  dark_action_ = add_action(menu, "&Dark", {"Ctrl+Shift+D"}, [this](bool dark) { set_dark(dark); });
  dark_action_->setCheckable(true);
}

void MainWindow::add_help_menu() {
  QMenu* menu = menuBar()->addMenu("&Help");
  add_action(menu, "&Mouse and keys", QKeySequence::HelpContents,
             [this] { ask(this, QMessageBox::NoIcon, timeline_help); });
  add_action(menu, "&About", {}, [this] {
    ask(this, QMessageBox::NoIcon,
        "stepbench " + QApplication::applicationVersion() +
            "\n\nDo the pins do what the G-code says, in time?\n\nBuilt with Qt and QCustomPlot.");
  });
}

// A bundled scenario is an example for all users, so it is only ever saved as a copy.
bool MainWindow::save(bool ask_where) {
  QString path = input_.path;
  if (ask_where || is_bundled(path)) {
    path = QFileDialog::getSaveFileName(this, {},
                                        is_bundled(path) ? QFileInfo(path).fileName() : path);
  }
  if (path.isEmpty()) return false;
  const QString problem = attempt([&] { editor->save_as(path); });
  complain(problem);
  if (!problem.isEmpty()) return false;
  input_ = classify(path);
  library->select(input_.path);
  update_actions();
  return true;
}

bool MainWindow::may_drop_edits() {
  if (!editor->modified()) return true;
  const auto answer = ask(this, QMessageBox::Question,
                          "Save the changes to " + QFileInfo(input_.path).fileName() + '?',
                          QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel);
  return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save(false));
}

bool MainWindow::may_switch_outputs_on() {
  return ask(this, QMessageBox::Warning,
             "This run may turn on the heaters, the laser and the spindle of the machine on " +
                 run_bar->choices().port + ".\n\nIs it safe to do so?",
             QMessageBox::Yes | QMessageBox::Cancel) == QMessageBox::Yes;
}

void MainWindow::complain(const QString& problem) {
  if (!problem.isEmpty()) ask(this, QMessageBox::Warning, problem);
}

}  // namespace stepbench::gui
