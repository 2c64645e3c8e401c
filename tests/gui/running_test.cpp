// Opening, running and stopping.
#include <QDockWidget>
#include <QMimeData>
#include <QSettings>
#include <csignal>

#include "gui/plots/theme.hpp"
#include "tests/gui/window_fixture.hpp"

namespace stepbench::gui {
namespace {

TEST_F(Window, TheFirstStartIsOneClickFromAVerdict) {
  EXPECT_EQ(window.library->currentItem()->text(0), "tour");
  run();
  EXPECT_EQ(window.banner->word(), "PASS");
  EXPECT_TRUE(timeline.isVisible());
  for (const PlacedLane& placed : timeline.lanes()) {
    EXPECT_GT(placed.body.height(), 0) << placed.lane.title.toStdString();
    EXPECT_LT(placed.body.bottom(), timeline.height());
  }
}

TEST_F(Window, ADroppedJobRunsWithWhatThePickersSay) {
  QMimeData dropped;
  dropped.setUrls({QUrl::fromLocalFile(from_path(folder.write("a job.nc", "G1 X1 F600\n")))});
  QDragEnterEvent enter({5, 5}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
  QDropEvent drop({5, 5}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
  QApplication::sendEvent(&window, &enter);
  QApplication::sendEvent(&window, &drop);
  QTest::keyClicks(&child<QComboBox>("machine"), "mill");
  QTest::keyClicks(&child<QComboBox>("driver"), "tmc2209");
  QTest::keyClicks(&child<QComboBox>("capacity"), "2");
  run();
  EXPECT_EQ(window.banner->word(), "PASS");
  EXPECT_EQ(report().machine, "mill");
  EXPECT_EQ(report().motors["X"].driver.model, "tmc2209");
  EXPECT_EQ(plotted_peak(harness::series::host_capacity), 2);
}

TEST_F(Window, PlotsFillInLiveAndARunCanBePausedAndStopped) {
  start_endless_run();
  redraw();
  EXPECT_EQ(window.banner->word(), "RUNNING");
  EXPECT_GT(plotted_peak(harness::series::queue_bytes), 0);

  press("pause");
  ASSERT_TRUE(soon([&] { return window.banner->word() == "PAUSED"; }));
  const QString paused_at = window.banner->detail();
  QTest::qWait(300);
  EXPECT_EQ(window.banner->detail(), paused_at);
  press("pause");
  ASSERT_TRUE(soon([&] { return window.banner->detail() != paused_at; }));

  press("stop");
  wait_for_the_end();
  EXPECT_EQ(window.banner->word(), "ERROR");
  EXPECT_THAT(window.banner->detail(), Says("stopped"));
  EXPECT_GT(plotted_peak(harness::series::queue_bytes), 0);
  EXPECT_TRUE(child<QAction>("run").isEnabled());
}

TEST_F(Window, AKilledRunLeavesItsTraceAndTheWindowRunsAgain) {
  start_endless_run();
  ASSERT_GT(window.child_id(), 0);
  kill(static_cast<pid_t>(window.child_id()), SIGKILL);
  wait_for_the_end();
  EXPECT_THAT(window.banner->detail(), Says("crashed or was killed"));
  EXPECT_GT(trace_end(), harness::cycles_per_second);
  open("short.gcode", "G1 X1 F600\n");
  run();
  EXPECT_EQ(window.banner->word(), "PASS");
}

TEST_F(Window, ABrokenScenarioIsMarkedAtItsLineAndRunsOnceMended) {
  folder.write("jobs/move.gcode", "G1 X1 F600\n");
  const std::string broken = "job = \"../jobs/move.gcode\"\n[host]\ncapacty = 3\n";
  const QString path = open("mine/broken.toml", broken);
  EXPECT_TRUE(window.editor->isVisible());
  EXPECT_EQ(window.editor->error_line(), 3);
  EXPECT_THAT(window.editor->error(), Says("capacity"));
  run();
  EXPECT_EQ(window.banner->word(), "ERROR");
  EXPECT_TRUE(window.editor->isVisible());

  auto& text = child<QPlainTextEdit>("editor");
  for (int letter = 0; letter < 5; ++letter) QTest::keyClick(&text, Qt::Key_Right);
  QTest::keyClicks(&text, "i");
  EXPECT_TRUE(soon([&] { return window.editor->error().isEmpty(); }));
  run();
  EXPECT_EQ(window.banner->word(), "PASS");
  EXPECT_EQ(report().in_flight.capacity, 3);
  EXPECT_EQ(test::read_file(to_path(path)), broken);
  child<QAction>("save").trigger();
  EXPECT_THAT(test::read_file(to_path(path)), testing::HasSubstr("\ncapacity = 3\n"));
}

TEST_F(Window, RefusedGcodeIsMarkedAtItsLine) {
  open("bad.toml", "seed = 1\ngcode = \"\"\"\nG1 X1 F600\nG2 X50 R1\n\"\"\"\n");
  run();
  EXPECT_EQ(window.editor->error_line(), 4);
}

TEST_F(Window, EditsAreNotDroppedWithoutAsking) {
  const QString path = open("one.gcode", "G1 X1\n");
  QTest::keyClicks(&child<QPlainTextEdit>("editor"), ";");
  answer_with(QMessageBox::Cancel);
  open("two.gcode", "G1 X2\n");
  EXPECT_THAT(question, Says("one.gcode"));
  EXPECT_EQ(window.input().path, path);
}

TEST_F(Window, AFolderGivesAListOfVerdictsAndEachOpens) {
  folder.write("all/a.toml", "gcode = \"G1 X1 F600\"\n");
  folder.write("all/b.toml", "gcode = \"G1 X2 F600\"\n[driver]\nmodel = \"tb6600\"\n");
  folder.write("all/c.toml", "nonsense\n");
  window.open(from_path(folder.path() / "all"));
  run();
  QStringList verdicts;
  for (int row = 0; row < window.results->topLevelItemCount(); ++row) {
    verdicts << window.results->topLevelItem(row)->text(0);
  }
  ASSERT_EQ(verdicts.join(' '), "PASS FAIL ERROR");
  EXPECT_EQ(window.banner->word(), "FAIL");
  click_row(*window.results, 0);
  EXPECT_EQ(window.banner->word(), "PASS");
  EXPECT_EQ(window.shown_run()->trace->job_text(), "G1 X1 F600\n");
}

TEST_F(Window, ASweepIsPlottedAgainstItsKey) {
  open("line.gcode", "G1 X10 F6000\n");
  window.raise_panel("Sweep");
  child<QLineEdit>("vary").setText("config.acceleration=100,400");
  QTest::mouseClick(&child<QPushButton>("run sweep"), Qt::LeftButton);
  wait_for_the_end();
  const ChartData& chart = dynamic_cast<Chart&>(child<QWidget>("sweep chart")).drawn();
  ASSERT_EQ(chart.series.size(), 1);
  EXPECT_THAT(chart.series[0].x, testing::ElementsAre(100, 400));
  // 2 sqrt(length / acceleration), less the time to the first step.
  EXPECT_THAT(chart.series[0].y, testing::ElementsAre(testing::DoubleNear(0.62, 0.02),
                                                      testing::DoubleNear(0.31, 0.01)));
}

TEST_F(Window, NoPortIsChosenAndLiveOutputsAskFirst) {
  QTest::keyClicks(&child<QComboBox>("target"), "hil");
  EXPECT_EQ(window.run_bar->choices().port, "");
  child<QComboBox>("port").setEditText(from_path(folder.path() / "no port"));
  child<QCheckBox>("live outputs").click();
  answer_with(QMessageBox::Cancel);
  press("run");
  EXPECT_THAT(question, Says("heaters"));
  EXPECT_FALSE(window.running());
  EXPECT_EQ(window.banner->word(), "READY");
}

TEST_F(Window, PanelsThemeAndRecentFilesAreRemembered) {
  QSettings settings(from_path(folder.path() / "settings.ini"), QSettings::IniFormat);
  const QString job = from_path(folder.write("job.gcode", "G1 X1\n"));
  {
    MainWindow first(&settings);
    first.show();
    first.open(job);
    first.findChild<QDockWidget*>("toolpath")->close();
    first.findChild<QAction*>("dark")->trigger();
    first.close();
  }
  set_dark_theme(false);
  MainWindow second(&settings);
  second.show();
  EXPECT_FALSE(second.toolpath->isVisible());
  EXPECT_TRUE(second.job->isVisible());
  EXPECT_TRUE(theme().dark);
  EXPECT_THAT(second.library->recent(), testing::ElementsAre(job));
}

TEST(Screenshot, RunsTheInputAndSavesTheWindowWithNoDisplay) {
  const test::TempDir folder;
  folder.write("job.gcode", "G1 X1 F600\n");
  const test::Outcome outcome = test::run_shell(
      "unset DISPLAY QT_QPA_PLATFORM; stepbench-gui job.gcode --screenshot a.png --size 1400x900",
      folder.path());
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.err, "");
  EXPECT_EQ(QImage(from_path(folder.path() / "a.png")).size(), QSize(1400, 900));
}

TEST(Screenshot, BadInputAndAnUnwritableFileHaveTheirExitCodes) {
  const test::TempDir folder;
  folder.write("bad.toml", "\njob = 3\n");
  const auto gui = [&](const std::string& arguments) {
    const test::Outcome outcome = test::run_shell("stepbench-gui " + arguments, folder.path());
    return std::to_string(outcome.exit_code) + ' ' + outcome.err;
  };
  EXPECT_THAT(gui("bad.toml --screenshot a.png"), testing::ContainsRegex("^2 .*bad.toml:2: "));
  EXPECT_THAT(gui("none.toml --screenshot a.png"), testing::ContainsRegex("^2 .*no such file"));
  EXPECT_THAT(gui("--screenshot a.png --size big"), testing::ContainsRegex("^2 .*--size"));
  EXPECT_THAT(gui("--screenshot no/a.png"), testing::ContainsRegex("^3 .*cannot write"));
}

}  // namespace
}  // namespace stepbench::gui
