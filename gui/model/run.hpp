// One run as the window knows it, and the kinds of thing that a user may open.
#pragma once

#include <QString>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "harness/report/report.hpp"
#include "harness/trace/trace.hpp"

class QTemporaryDir;

namespace stepbench::gui {

// Any part may be missing: a live run has no report yet, and a refused input has no trace.
struct Run {
  std::filesystem::path folder;
  std::unique_ptr<harness::Trace> trace;
  std::optional<harness::Report> report;
  QString problem;                         // why a part is missing
  QString title;                           // tells a case from the others of its batch
  std::shared_ptr<QTemporaryDir> scratch;  // holds `folder`, if the window started the run

  // Opens the trace once there is one, and takes in what is new. True if there was something.
  bool refresh();
  // For a panel with nothing to draw.
  QString why_no_trace() const;
};

using RunPointer = std::shared_ptr<Run>;

// Never throws: what cannot be read is left out, and named in `problem`.
RunPointer open_run(const std::filesystem::path& folder);

// The scenario's file name, or in a sweep the values of this case.
QString case_title(const harness::Report& report);

struct SavedCase {
  std::filesystem::path folder;
  harness::Report report;
};

// The finished runs in the folder of a batch or a sweep, by name.
std::vector<SavedCase> saved_cases(const std::filesystem::path& folder);

// Throws InputError unless `to` is new, empty or an earlier run; and RunError.
void save_run(const Run& run, const std::filesystem::path& to);

enum class InputKind { missing, scenario, job, scenario_folder, run, batch };

struct Input {
  InputKind kind = InputKind::missing;
  QString path;  // absolute; for a run's trace or report, its folder

  bool is_file() const { return kind == InputKind::scenario || kind == InputKind::job; }
  bool can_run() const { return is_file() || kind == InputKind::scenario_folder; }
};

Input classify(const QString& path);

// The scenario's text with the files that it names made absolute, so that it means the same in
// another folder. Every line keeps its number.
QString with_absolute_paths(const QString& scenario, const QString& folder);

}  // namespace stepbench::gui
