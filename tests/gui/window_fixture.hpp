// The real window on Qt's offscreen platform, worked with Qt Test's mouse and keys.
#pragma once

#include <gmock/gmock.h>

#include <QApplication>
#include <QMessageBox>
#include <QTest>
#include <QToolButton>
#include <ostream>

#include "gui/model/text.hpp"
#include "gui/window/main_window.hpp"
#include "tests/support/program.hpp"

inline void PrintTo(const QString& text, std::ostream* out) { *out << text.toStdString(); }

namespace stepbench::gui {

MATCHER_P(Says, part, "") { return arg.contains(part); }

// Far longer than any test waits for it.
inline std::string endless_scenario() {
  return "gcode = \"G2 I10 P20000 F6000\"\n[config]\nmm_max_arc_error = 0.1\n";
}

class Window : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    static int count = 1;
    static std::array<char, 5> name{"test"};
    static char* arguments = name.data();
    qputenv("QT_QPA_PLATFORM", "offscreen");
    application = std::make_unique<QApplication>(count, &arguments);
  }
  static void TearDownTestSuite() { application.reset(); }

  Window() {
    window.show();
    EXPECT_TRUE(QTest::qWaitForWindowActive(&window));
  }

  template <class Condition>
  static bool soon(const Condition& condition) {
    return QTest::qWaitFor(condition, 120'000);
  }
  template <class Widget>
  Widget& child(const QString& name) {
    auto* found = window.findChild<Widget*>(name);
    if (found == nullptr) throw std::runtime_error("no widget " + name.toStdString());
    return *found;
  }

  QString open(const std::string& name, const std::string& text) {
    QString path = from_path(folder.write(name, text));
    window.open(path);
    return path;
  }
  void press(const QString& button) {
    QTest::mouseClick(window.run_bar->widgetForAction(&child<QAction>(button)), Qt::LeftButton);
  }
  void wait_for_the_end() {
    ASSERT_TRUE(soon([&] { return !window.running(); }));
    redraw();
  }
  void run() {
    press("run");
    wait_for_the_end();
  }
  void start_endless_run() {
    open("endless.toml", endless_scenario());
    press("run");
    ASSERT_TRUE(soon([&] { return trace_end() > harness::cycles_per_second; }));
  }
  void redraw() {
    QApplication::processEvents();
    window.grab();
  }
  static void click_row(QTreeWidget& table, int row) {
    QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                      table.visualItemRect(table.topLevelItem(row)).topLeft() + QPoint(8, 4));
  }
  // Presses this button of the next message box, and keeps its text.
  void answer_with(QMessageBox::StandardButton button) {
    QTimer::singleShot(0, &window, [this, button] {
      auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
      if (box == nullptr) return;
      question = box->text();
      box->button(button)->click();
    });
  }

  harness::Report report() { return window.shown_run()->report.value_or(harness::Report{}); }
  harness::Cycles trace_end() {
    return window.shown_run()->trace ? window.shown_run()->trace->end() : 0;
  }
  const PlacedLane& lane(const QString& title) {
    const std::vector<PlacedLane>& lanes = timeline.lanes();
    return lanes.at(
        std::ranges::find(lanes, title, [](const PlacedLane& one) { return one.lane.title; }) -
        lanes.begin());
  }
  // The highest value of a series that is on the screen.
  std::int32_t plotted_peak(harness::SeriesId id) {
    std::int32_t peak = 0;
    for (const harness::Cell& cell : timeline.frame().plot[id]) peak = std::max(peak, cell.high);
    return peak;
  }

  static inline std::unique_ptr<QApplication> application;
  test::TempDir folder;
  MainWindow window;
  Timeline& timeline = *window.timeline;
  QString question;
};

}  // namespace stepbench::gui
