#include "gui/model/run.hpp"

#include <QDir>
#include <QRegularExpression>

#include "gui/model/text.hpp"
#include "harness/base/error.hpp"
#include "harness/report/run_folder.hpp"

namespace stepbench::gui {
namespace {

namespace fs = std::filesystem;

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

bool holds_run(const fs::path& folder) {
  return is_there(folder / harness::trace_file_name) ||
         is_there(folder / harness::report_file_name);
}

std::vector<fs::path> subfolders_of(const fs::path& folder) {
  std::vector<fs::path> found;
  for (const QString& name : QDir(from_path(folder)).entryList(QDir::Dirs | QDir::NoDotAndDotDot)) {
    found.push_back(folder / to_path(name));
  }
  return found;
}

}  // namespace

bool Run::refresh() {
  if (trace) return trace->refresh();
  if (folder.empty() || !is_there(folder / harness::trace_file_name)) return false;
  try {
    trace = std::make_unique<harness::Trace>(folder);
    problem.clear();
  } catch (const harness::InputError& error) {
    problem = shown(error.what());
  }
  return trace != nullptr;
}

QString Run::why_no_trace() const {
  if (!problem.isEmpty()) return problem;
  if (!report) return "Nothing has run yet. Pick a scenario and press Run.";
  return report->error.empty() ? "This run was kept without its trace."
                               : "The run did not start: " + shown(report->error);
}

RunPointer open_run(const fs::path& folder) {
  auto run = std::make_shared<Run>();
  run->folder = folder;
  run->refresh();
  if (run->trace && !is_there(folder / harness::report_file_name)) return run;
  try {
    run->report = harness::read_report(folder);
  } catch (const harness::InputError& error) {
    if (run->problem.isEmpty()) run->problem = shown(error.what());
  }
  return run;
}

QString case_title(const harness::Report& report) {
  QStringList values;
  for (const auto& [key, value] : report.varied) values << shown(key) + '=' + shown(value);
  return values.isEmpty() ? QFileInfo(shown(report.scenario)).fileName() : values.join(' ');
}

std::vector<SavedCase> saved_cases(const fs::path& folder) {
  std::vector<SavedCase> cases;
  for (const fs::path& one : subfolders_of(folder)) {
    if (!is_there(one / harness::report_file_name)) continue;
    try {
      cases.push_back({one, harness::read_report(one)});
    } catch (const harness::InputError& error) {
      cases.push_back({one, {.scenario = one.filename(), .error = error.what()}});
    }
  }
  return cases;
}

void save_run(const Run& run, const fs::path& to) {
  if (!run.report) throw harness::RunError("the run has no report, so it cannot be saved");
  harness::RunFolder folder(to);
  std::error_code problem;
  if (run.trace) {
    fs::copy_file(run.folder / harness::trace_file_name,
                  folder.work_dir() / harness::trace_file_name, problem);
  }
  if (problem) throw harness::RunError(to.string() + ": " + problem.message());
  folder.commit(*run.report);
}

Input classify(const QString& path) {
  const QFileInfo file(path);
  const QString whole = QDir::cleanPath(file.absoluteFilePath());
  if (!file.exists()) return {InputKind::missing, whole};
  if (file.isDir()) {
    const fs::path folder = to_path(whole);
    if (holds_run(folder)) return {InputKind::run, whole};
    const bool batch = QDir(whole).entryList({"*.toml"}, QDir::Files).isEmpty() &&
                       std::ranges::any_of(subfolders_of(folder), holds_run);
    return {batch ? InputKind::batch : InputKind::scenario_folder, whole};
  }
  const fs::path name = to_path(file.fileName());
  if (name == harness::trace_file_name || name == harness::report_file_name) {
    return {InputKind::run, file.absolutePath()};
  }
  return {file.suffix().toLower() == "toml" ? InputKind::scenario : InputKind::job, whole};
}

QString with_absolute_paths(const QString& scenario, const QString& folder) {
  static const QRegularExpression named_file(
      R"re(^(\s*(?:job|machine|firmware|(?:driver\.)?(?:\w\.)?model)\s*=\s*)(["'])([^"']+)\2)re");
  QStringList lines = scenario.split('\n');
  for (QString& line : lines) {
    const QRegularExpressionMatch match = named_file.match(line);
    if (!match.hasMatch()) continue;
    const QFileInfo file(QDir(folder), match.captured(3));
    if (!file.isFile()) continue;
    QString path = file.canonicalFilePath();
    path.replace('\\', "\\\\").replace('"', "\\\"");
    line = match.captured(1) + '"' + path + '"' + line.mid(match.capturedEnd());
  }
  return lines.join('\n');
}

}  // namespace stepbench::gui
