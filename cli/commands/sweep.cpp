// stepbench sweep
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>

#include "cli/commands/commands.hpp"
#include "cli/commands/variation.hpp"
#include "cli/common/batch.hpp"
#include "cli/common/case_list.hpp"
#include "cli/common/output.hpp"
#include "harness/base/error.hpp"
#include "harness/report/csv.hpp"
#include "harness/report/output_file.hpp"
#include "harness/report/wording.hpp"

namespace stepbench::cli {
namespace {

struct SweepArguments {
  std::string input;
  std::vector<std::string> vary;
  std::vector<std::string> show;
  std::string csv;
  CaseOptions options;
  OutputOptions outputs;
  BatchOptions batch;
};

using FigureRow = std::vector<harness::Figure>;

std::vector<std::string> shown_keys(const std::vector<std::string>& lists) {
  if (lists.empty()) return {"time.motion_s", "time.ideal_s", "queue.underruns", "slowdown.stage"};
  std::vector<std::string> keys;
  for (const std::string& list : lists) {
    keys.emplace_back();
    for (const char letter : list) {
      if (letter == ',') keys.emplace_back();
      if (letter != ',' && letter != ' ') keys.back() += letter;
    }
  }
  for (const std::string& key : keys) harness::check_report_key(key, "--show", 0);
  return keys;
}

harness::Figure fired_rules(const harness::Report& report) {
  std::set<std::string> rules;
  for (const harness::Violation& violation : report.violations) rules.insert(violation.rule);
  std::string text;
  for (const std::string& rule : rules) text += text.empty() ? rule : ' ' + rule;
  return text.empty() ? harness::Figure{} : text;
}

// The first row holds the headings.
std::vector<FigureRow> sweep_rows(const std::vector<harness::Report>& reports,
                                  std::vector<std::string> keys) {
  keys.emplace_back("violations");
  std::vector<FigureRow> rows(1);
  for (const std::string& key : keys) {
    rows.front().emplace_back(key.starts_with("varied.") ? key.substr(key.find('.') + 1) : key);
  }
  keys.pop_back();
  for (const harness::Report& report : reports) {
    harness::Figures figures = harness::figures_of(report);
    FigureRow& row = rows.emplace_back();
    for (const std::string& key : keys) row.push_back(figures[key]);
    row.push_back(fired_rules(report));
  }
  return rows;
}

std::string table_cell(const harness::Figure& figure) {
  if (std::holds_alternative<std::monostate>(figure)) return "-";
  const auto* number = std::get_if<double>(&figure);
  if (number == nullptr || *number == std::floor(*number)) {
    return harness::printable(harness::text_of(figure));
  }
  return std::abs(*number) < 1 ? fmt::format("{:#.3g}", *number) : fmt::format("{:.3f}", *number);
}

std::string sweep_table(const std::vector<FigureRow>& rows) {
  std::vector<harness::TextRow> table;
  for (const FigureRow& row : rows) {
    table.emplace_back();
    for (const harness::Figure& figure : row) table.back().push_back(table_cell(figure));
  }
  return harness::text_table(table);
}

// What the table cannot show, each once: errors and unmet expectations.
std::string sweep_notes(const std::vector<harness::Report>& reports) {
  std::set<std::string> said;
  std::string text;
  for (harness::Report report : reports) {
    report.violations.clear();
    for (const std::string& failure : harness::failures_of(report)) {
      if (!said.insert(failure).second) continue;
      text +=
          report.bad_input ? failure : fmt::format("{}: {}", harness::title_of(report), failure);
      text += '\n';
    }
  }
  return harness::printable(text);
}

int run_sweep(SweepArguments& given) {
  OutputOptions& outputs = given.outputs;
  outputs.json |= given.batch.control;
  const bool csv_on_stdout = given.csv == "-";
  if (csv_on_stdout && outputs.json) {
    throw harness::InputError("--csv -", 0, "--json takes standard output; name a file");
  }
  if (!csv_on_stdout) harness::check_writable(given.csv);

  const std::vector<Variation> variations = parse_variations(given.vary);
  std::vector<Case> cases = cases_of({given.input}, given.options);
  std::vector<std::string> keys;
  if (cases.size() > 1) keys.emplace_back("scenario");
  for (const Variation& variation : variations) keys.push_back("varied." + variation.key);
  keys.emplace_back("verdict");
  for (std::string& key : shown_keys(given.show)) keys.push_back(std::move(key));

  cases = combine(std::move(cases), variations);
  refuse_to_overwrite_inputs(cases, given.csv);
  cases = place_cases(std::move(cases), outputs, given.batch.shard, true);
  const std::vector<harness::Report> reports = run_cases(
      cases, given.batch, [&](const harness::Report& report) { print_json(outputs, report); });

  const std::vector<FigureRow> rows = sweep_rows(reports, keys);
  std::string csv;
  for (const FigureRow& row : rows) csv += harness::csv_row(row);
  if (csv_on_stdout) {
    put(stdout, csv);
  } else if (!std::ranges::all_of(reports, &harness::Report::bad_input)) {
    say(outputs, sweep_table(rows));
  }
  put(stderr, sweep_notes(reports));
  if (!csv_on_stdout && !given.csv.empty()) harness::write_whole_file(given.csv, csv);
  return conclude(outputs, reports);
}

}  // namespace

Command sweep_command() {
  auto given = std::make_shared<SweepArguments>();
  Command command{
      .name = "sweep",
      .summary = "Run a scenario with every combination of some values, and show a table",
      .footer =
          "Examples:\n"
          "  stepbench sweep mine.toml --vary host.capacity=1..8 --set host.window=completed\n"
          "  stepbench sweep part.gcode --vary driver.model=a4988,g201 --csv drivers.csv",
      .options = {{"INPUT", "", "A scenario (.toml), a folder of them, or a G-code file",
                   &given->input, true},
                  {"--vary", "KEY=A,B,C", "Values, or ranges such as 1..8 or 0..1:0.25; may repeat",
                   &given->vary, true},
                  {"--show", "KEY,...", "The report's keys to have as columns", &given->show},
                  {"--csv", "FILE", "Write the table as CSV; - is standard output", &given->csv}},
      .run = [given] { return run_sweep(*given); }};
  command.add(case_options(given->options));
  command.add(output_options(given->outputs));
  command.add(batch_options(given->batch));
  return command;
}

}  // namespace stepbench::cli
