// What is drawn of a run, against its report.
#include <QWheelEvent>

#include "gui/plots/theme.hpp"
#include "tests/gui/window_fixture.hpp"

namespace stepbench::gui {
namespace {

namespace series = harness::series;

TEST_F(Window, ThePlotsAgreeWithTheReport) {
  run();
  harness::Report given = report();
  const harness::Trace& trace = *window.shown_run()->trace;
  EXPECT_EQ(plotted_peak(series::queue_bytes), given.queue.peak_bytes);
  EXPECT_EQ(plotted_peak(series::queue_capacity), given.queue.capacity_bytes);
  EXPECT_EQ(plotted_peak(series::queue_moves), given.queue.peak_moves);
  EXPECT_EQ(plotted_peak(series::in_flight), given.in_flight.peak);
  EXPECT_EQ(plotted_peak(series::out_depth), given.out_queue["reply"].high_water);
  const auto fan = std::ranges::find(trace.info().outputs, "fan", &harness::TraceOutput::name) -
                   trace.info().outputs.begin();
  EXPECT_NEAR(plotted_peak(series::skew + fan) / double{harness::cycles_per_us},
              given.outputs["fan"].max_skew_us.value_or(-1), 0.01);
  const double top_rate_hz = given.motors["Y"].max_rate_hz.value_or(0);
  EXPECT_NEAR(plotted_peak(series::speed + harness::motor_y), top_rate_hz, top_rate_hz * 0.03);

  std::uint64_t pulses = 0;
  trace.for_each_pins(0, trace.end(),
                      [&](const harness::MotorPins& pins) { pulses += pins.stepped & 1; });
  EXPECT_EQ(pulses, given.motors["X"].pulses);
  EXPECT_EQ(trace.path().back().tool_um[0] * 80 / 1000, given.motors["X"].position_steps);
}

TEST_F(Window, TheQueuesPixelsStandAsHighAsItsBytes) {
  open("half.toml", "gcode = \"G1 X10 F600\\nG1 Y10\\nG1 X0\"\n[queue]\nbytes = 512\n");
  run();
  const PlacedLane& queue = lane("Queue fill");
  const QImage picture = timeline.viewport()->grab().toImage();
  const int x = timeline.axis().x_of(0.4 * harness::cycles_per_second);
  const QRgb stepper = theme().tint(theme().of(harness::OwnerGroup::stepper), 0.85).rgb();
  int filled = 0;
  for (int y = queue.body.top(); y <= queue.body.bottom(); ++y) {
    filled += picture.pixel(x, y) == stepper ? 1 : 0;
  }
  EXPECT_EQ(report().queue.peak_bytes, 126);
  EXPECT_NEAR(filled, queue.body.height() * 126.0 / 512, 2);
}

TEST_F(Window, AStarvedLinkShowsEachUnderrun) {
  open("starved.toml",
       "gcode = \"G1 X1 F6000\\nG1 X2\\nG1 X3\\nG1 X4\"\n"
       "[host]\nfeed_lines_per_s = 4\n");
  run();
  ASSERT_GT(report().queue.underruns, 0);
  EXPECT_EQ(std::ranges::count_if(timeline.frame().plot[series::underrun], &harness::Cell::known),
            report().queue.underruns);
}

TEST_F(Window, AClickOnAViolationZoomsToThePulseAndItsLine) {
  open("short.toml", "gcode = \"G21\\nG1 X10 F3000\"\n[driver.X]\nstep_high_ns = 5000\n");
  run();
  EXPECT_EQ(window.banner->word(), "FAIL");
  ASSERT_EQ(window.violations->topLevelItemCount(), 1);
  click_row(*window.violations, 0);
  redraw();

  const harness::Violation violation = report().violations.at(0);
  const TimeAxis& axis = timeline.axis();
  const double edge = violation.time_s * harness::cycles_per_second;
  EXPECT_TRUE(axis.shows(edge));
  EXPECT_LT(axis.span, 50 * harness::cycles_per_us);
  const std::vector<harness::Cell>& step = timeline.frame().plot[series::step];
  const auto high = static_cast<double>(std::ranges::count(step, 1, &harness::Cell::high));
  const double column_ns = axis.per_column() * 1e3 / harness::cycles_per_us;
  EXPECT_NEAR(high * column_ns, violation.measured.value_or(0), 2 * column_ns);
  EXPECT_EQ(window.job->currentIndex().data().toString(), "G1 X10 F3000");

  // The limit's box reaches 5 us from the pulse's start, and no further.
  const QImage picture = timeline.viewport()->grab().toImage();
  const double start = timeline.cursor_time(Timeline::a).value_or(0);
  const auto is_reddened = [&](double us) {
    const QColor colour = picture.pixelColor(axis.x_of(start + us * harness::cycles_per_us),
                                             lane("Pins").row(0).center().y());
    return colour.red() > colour.blue() + 10;
  };
  EXPECT_TRUE(is_reddened(4.7));
  EXPECT_FALSE(is_reddened(5.3));
}

TEST_F(Window, TheWheelZoomsAboutThePointerAndADragPans) {
  run();
  const TimeAxis& axis = timeline.axis();
  const double whole = axis.span;
  const QPoint place(300, lane("Queue fill").body.center().y());
  const double pointed = axis.time_at(place.x());
  QWheelEvent wheel(place, place, {}, {0, 120 * 30}, {}, {}, Qt::NoScrollPhase, false);
  QApplication::sendEvent(timeline.viewport(), &wheel);
  EXPECT_LT(axis.span, 100 * harness::cycles_per_us);
  EXPECT_NEAR(axis.time_at(place.x()), pointed, 1);

  QTest::mousePress(timeline.viewport(), Qt::LeftButton, {}, place);
  QTest::mouseMove(timeline.viewport(), place + QPoint(100, 0));
  QTest::mouseRelease(timeline.viewport(), Qt::LeftButton, {}, place + QPoint(100, 0));
  EXPECT_NEAR(axis.time_at(place.x() + 100), pointed, 1);
  QTest::keyClick(&timeline, Qt::Key_F);
  EXPECT_EQ(axis.span, whole);
}

TEST_F(Window, CursorsSnapToEdgesAndMeasureAStepPeriod) {
  open("steady.gcode", "G1 X10 F600\n");
  run();
  timeline.show_window(500 * harness::cycles_per_ms, 503 * harness::cycles_per_ms);
  redraw();
  const std::vector<harness::Cell>& step = timeline.frame().plot[series::step];
  const auto first = std::ranges::find(step, 1, &harness::Cell::high);
  const auto second = std::ranges::find(first + 5, step.end(), 1, &harness::Cell::high);
  const auto just_before = [&](auto cell) {
    return QPoint(timeline.axis().left + static_cast<int>(cell - step.begin()) - 2,
                  lane("Pins").row(0).center().y());
  };
  QTest::mouseClick(timeline.viewport(), Qt::LeftButton, {}, just_before(first));
  QTest::mouseClick(timeline.viewport(), Qt::RightButton, {}, just_before(second));
  EXPECT_THAT(timeline.measurement(), Says("B − A = 1.25 ms (800 Hz)"));

  QTest::mouseMove(timeline.viewport(), lane("Motor speeds").body.center());
  EXPECT_THAT(timeline.hover_text(), Says("X: 10 mm/s"));
}

TEST_F(Window, AClickOnALineOfTheJobShowsItsRecordsDecoded) {
  open("print.gcode", "G1 X5 F1200\nG1 X2 Y1 E0.5\nM106 S51\nG1 E-1 F600\n");
  run();
  QTest::mouseClick(window.job->viewport(), Qt::LeftButton, {},
                    window.job->visualRect(window.job->model()->index(1, 0)).center());
  QStringList rows;
  for (QTreeWidgetItemIterator row(&child<QTreeWidget>("records")); *row != nullptr; ++row) {
    rows << (*row)->text(0) + '|' + (*row)->text(1) + '|' + (*row)->text(2);
  }
  EXPECT_THAT(rows,
              testing::ElementsAre("stepper|40|X-240 Y+80 at 20 mm/s", "extruder|3|follow E+70",
                                   Says("|duty 20%"), Says("solo E-210")));
  EXPECT_THAT(child<QLabel>("facts").text(), Says("State: running\nRunning line 2\n"));
}

TEST_F(Window, AnEmuRunFillsTheInterruptTableAndItsHistogram) {
  open("line.gcode", "G1 X1 F600\n");
  QTest::keyClicks(&child<QComboBox>("target"), "emu");
  run();
  const QTreeWidgetItem* row = child<QTreeWidget>("interrupts").currentItem();
  ASSERT_NE(row, nullptr);
  const std::vector<harness::InterruptProfile> all = report().cpu.interrupts;
  const auto given =
      std::ranges::find(all, row->text(0).toStdString(), &harness::InterruptProfile::name);
  ASSERT_NE(given, all.end());
  EXPECT_EQ(row->text(6), number_text(given->cycles.max));
  const QList<double> runs =
      dynamic_cast<Chart&>(child<QWidget>("histogram")).drawn().series.at(0).y;
  EXPECT_EQ(std::accumulate(runs.begin(), runs.end(), 0.0), given->count);
}

TEST_F(Window, ASecondRunIsOverlaid) {
  open("slow.gcode", "G1 X10 F600\n");
  run();
  child<QAction>("keep this run to compare").trigger();
  open("fast.gcode", "G1 X10 F1200\n");
  run();
  QTest::mouseMove(timeline.viewport(), {timeline.axis().x_of(0.3 * harness::cycles_per_second),
                                         lane("Motor speeds").body.center().y()});
  EXPECT_THAT(timeline.hover_text(), Says("X: 20 mm/s  (compared: 10)"));
}

TEST_F(Window, ExportsHoldTheRunThatIsShown) {
  run();
  const harness::Report given = report();
  const auto path = [&](const char* name) { return from_path(folder.path() / name); };
  window.export_pins(path("pins.vcd"));
  ASSERT_TRUE(soon([&] { return !window.exporting(); }));
  harness::Report checked =
      test::run_stepbench({"check", "pins.vcd", "--motor", "X=X_step,X_dir,X_enable", "--json"},
                          folder.path())
          .report();
  EXPECT_EQ(checked.verdict, harness::Verdict::pass) << checked.error;
  EXPECT_EQ(checked.motors["X"].pulses, given.motors.at("X").pulses);
  EXPECT_EQ(checked.motors["X"].position_steps, given.motors.at("X").position_steps);

  EXPECT_EQ(window.export_report(path("copy.json")), "");
  EXPECT_EQ(to_json(harness::read_report(folder.path() / "copy.json")), to_json(given));
  EXPECT_THAT(window.export_report(path("copy.json/a")), Says("copy.json/a"));

  const harness::Cycles end = trace_end();
  save_run(*window.shown_run(), folder.path() / "kept");
  window.open(path("kept"));
  EXPECT_EQ(window.banner->word(), "PASS");
  EXPECT_EQ(trace_end(), end);
}

TEST_F(Window, ARunThatWasCutShortOpensWithoutAVerdict) {
  run();
  const std::string whole = test::read_file(window.shown_run()->folder / harness::trace_file_name);
  open("cut/trace.sbt", whole.substr(0, whole.size() - 10));
  redraw();
  EXPECT_EQ(window.banner->word(), "NO VERDICT");
  EXPECT_GT(plotted_peak(series::queue_bytes), 0);
  open("rubbish/trace.sbt", "rubbish");
  EXPECT_THAT(window.banner->detail(), Says("not a stepbench trace"));
}

TEST_F(Window, ACaptureSaysWhyItsQueueLanesAreEmpty) {
  folder.write("job.gcode", "G1 X1 F600\n");
  const test::Outcome made = test::run_shell(
      "stepbench run job.gcode --vcd a.vcd && stepbench check a.vcd --motor X=X_step --out run",
      folder.path());
  ASSERT_EQ(made.exit_code, 0) << made.err;
  window.open(from_path(folder.path() / "run"));
  redraw();
  EXPECT_THAT(lane("Queue fill").lane.curves, testing::IsEmpty());
  EXPECT_THAT(lane("Queue fill").lane.why_empty, Says("capture"));
  EXPECT_THAT(lane("Follow skew").lane.why_empty, Says("capture"));
  EXPECT_EQ(plotted_peak(series::step), 1);
}

TEST_F(Window, UsersTextIsNeverTakenForMarkup) {
  open("markup.toml", "\"<b>bold</b>\" = 1\n");
  EXPECT_THAT(window.editor->error(), Says("<b>bold</b>"));
  EXPECT_EQ(window.editor->findChild<QLabel*>()->textFormat(), Qt::PlainText);
  EXPECT_THAT(window.banner->toolTip(), Says("&lt;b&gt;bold"));
}

}  // namespace
}  // namespace stepbench::gui
