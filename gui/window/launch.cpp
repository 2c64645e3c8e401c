#include "gui/window/launch.hpp"

#include <QApplication>
#include <QCommandLineParser>
#include <QRegularExpression>
#include <QSettings>
#include <cstdio>

#include "gui/window/main_window.hpp"

namespace stepbench::gui {
namespace {

constexpr int exit_bad_input = 2;
constexpr int exit_not_completed = 3;

int fail(int code, const QString& message) {
  std::fprintf(stderr, "stepbench-gui: %s\n", qUtf8Printable(message));
  return code;
}

void describe(QCommandLineParser& parser) {
  parser.setApplicationDescription("Runs stepbench, and shows its runs on a timeline.");
  parser.addPositionalArgument("INPUT",
                               "A scenario, a G-code file, a folder of scenarios, or a "
                               "run that --out has kept",
                               "[INPUT]");
  parser.addOptions({
      {{"h", "help"}, "Print this help"},
      {"version", "Print the version"},
      {"machine", "As for stepbench run", "NAME|FILE"},
      {"target", "As for stepbench run", "sim|emu|hil"},
      {"firmware", "As for stepbench run", "FILE"},
      {"set", "As for stepbench run; may repeat", "KEY=VALUE"},
      {"vary", "Make it a sweep; may repeat", "KEY=A,B,C"},
      {"compare", "Overlay this saved run", "RUN"},
      {"theme", "The colours", "light|dark"},
      {"size", "The window's size in pixels, such as 1280x800", "WxH"},
      {"screenshot", "Run or open the input, save the window as a PNG, and exit", "FILE"},
      {"window", "With --screenshot: zoom to these seconds", "FROM:TO"},
      {"violation", "With --screenshot: zoom to the Nth violation", "N"},
      {"panel", "With --screenshot: bring this panel to the front", "NAME"},
  });
}

QRegularExpressionMatch matched(const QCommandLineParser& parser, const QString& option) {
  const QString seconds = R"((\d{1,9}(?:\.\d+)?))";
  const QMap<QString, QString> patterns{{"size", R"(([1-7]?\d{3})x([1-7]?\d{3}))"},
                                        {"window", seconds + ':' + seconds},
                                        {"violation", R"([1-9]\d{0,5})"},
                                        {"target", "sim|emu|hil"},
                                        {"theme", "light|dark"}};
  return QRegularExpression(QRegularExpression::anchoredPattern(patterns[option]))
      .match(parser.value(option));
}

QString fault_in(const QCommandLineParser& parser) {
  if (parser.positionalArguments().size() > 1) return "give one input at most";
  for (const QString option : {"size", "window", "violation", "target", "theme"}) {
    if (!parser.isSet(option) || matched(parser, option).hasMatch()) continue;
    return QString("--%1 cannot be '%2'; see --help").arg(option, parser.value(option));
  }
  const QRegularExpressionMatch window = matched(parser, "window");
  if (window.hasMatch() && window.captured(1).toDouble() >= window.captured(2).toDouble()) {
    return "--window: FROM must be the earlier";
  }
  for (const QString option : {"window", "violation", "panel"}) {
    if (parser.isSet(option) && !parser.isSet("screenshot"))
      return "--" + option + " needs --screenshot";
  }
  return {};
}

// Qt remarks on what a window that is on no screen lacks, none of which a picture needs.
void print_unless_routine(QtMsgType /*type*/, const QMessageLogContext& /*context*/,
                          const QString& message) {
  if (message.contains("XDG_RUNTIME_DIR") || message.startsWith("This plugin does not")) return;
  std::fprintf(stderr, "%s\n", qUtf8Printable(message));
}

template <class Busy>
void process_events_while(const Busy& busy) {
  QApplication::processEvents();
  while (busy()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
}

int take_screenshot(MainWindow& window, const QCommandLineParser& parser) {
  parser.isSet("vary") ? window.start_sweep() : window.start_run();
  process_events_while([&] { return window.running(); });
  if (const QRegularExpressionMatch span = matched(parser, "window"); span.hasMatch()) {
    const double from = span.captured(1).toDouble() * harness::cycles_per_second;
    const double to = span.captured(2).toDouble() * harness::cycles_per_second;
    window.timeline->show_window(from, to);
    const TimeAxis& axis = window.timeline->axis();
    window.move_cursor(axis.first_cycle() / 2 + axis.last_cycle() / 2);
  }
  if (parser.isSet("violation") && !window.show_violation(parser.value("violation").toInt() - 1)) {
    return fail(exit_bad_input, "the run has no violation " + parser.value("violation"));
  }
  if (parser.isSet("panel") && !window.raise_panel(parser.value("panel"))) {
    return fail(exit_bad_input, "there is no panel named '" + parser.value("panel") + "'");
  }
  // Once for the layout, and once for what the layout has made stale.
  for (int pass = 0; pass < 2; ++pass) {
    process_events_while([&] { return window.toolpath->path().drawing(); });
  }
  const QString problem = window.export_picture(parser.value("screenshot"));
  if (!problem.isEmpty()) return fail(exit_not_completed, problem);

  // A failed check makes as good a picture as a pass. A run that never was does not.
  const Run& run = *window.shown_run();
  if (run.trace || (run.report && run.report->error.empty())) return 0;
  const bool bad_input = !run.report || run.report->bad_input;
  return fail(bad_input ? exit_bad_input : exit_not_completed,
              run.report ? QString::fromStdString(run.report->error) : window.banner->detail());
}

int show_window(const QCommandLineParser& parser) {
  const bool screenshot = parser.isSet("screenshot");
  QApplication::setStyle("Fusion");
  QSettings settings("stepbench", "stepbench-gui");
  MainWindow window(screenshot ? nullptr : &settings);
  if (parser.isSet("theme")) window.set_dark(parser.value("theme") == "dark");
  if (const QRegularExpressionMatch size = matched(parser, "size"); size.hasMatch()) {
    window.resize(size.captured(1).toInt(), size.captured(2).toInt());
    window.reset_layout();
  }
  window.run_bar->choose({.machine = parser.value("machine"),
                          .target = parser.value("target"),
                          .firmware = parser.value("firmware"),
                          .sets = parser.values("set")});
  if (parser.isSet("vary")) window.sweep->set_variations(parser.values("vary"));
  if (parser.isSet("compare")) {
    const QString problem = window.compare_with_saved(parser.value("compare"));
    if (!problem.isEmpty()) return fail(exit_bad_input, problem);
  }
  window.show();
  if (!parser.positionalArguments().isEmpty()) window.open(parser.positionalArguments().front());
  return screenshot ? take_screenshot(window, parser) : QApplication::exec();
}

}  // namespace

int launch(int argc, char** argv, const char* version) {
  QCommandLineParser parser;
  describe(parser);
  {
    // Help and mistakes need no display.
    const QCoreApplication console(argc, argv);
    if (!parser.parse(QCoreApplication::arguments()))
      return fail(exit_bad_input, parser.errorText());
    if (parser.isSet("help"))
      return std::fputs(qUtf8Printable(parser.helpText()), stdout) < 0 ? 1 : 0;
    if (parser.isSet("version")) return std::printf("stepbench-gui %s\n", version) < 0 ? 1 : 0;
  }
  if (const QString fault = fault_in(parser); !fault.isEmpty()) return fail(exit_bad_input, fault);
  if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
    if (parser.isSet("screenshot")) {
      qputenv("QT_QPA_PLATFORM", "offscreen");
    } else if (qEnvironmentVariableIsEmpty("DISPLAY") &&
               qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY")) {
      return fail(exit_bad_input,
                  "there is no display. --screenshot FILE and the stepbench command need none.");
    }
  }
  if (parser.isSet("screenshot")) qInstallMessageHandler(print_unless_routine);
  int only_the_name = 1;
  const QApplication application(only_the_name, argv);
  QApplication::setApplicationVersion(version);
  return show_window(parser);
}

}  // namespace stepbench::gui
