// stepbench compare
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "cli/common/output.hpp"
#include "cli/hardware/commands.hpp"
#include "harness/base/error.hpp"
#include "harness/report/wording.hpp"
#include "hil/compare/comparison.hpp"

namespace stepbench::cli {
namespace {

using Outcome = hil::Difference::Outcome;

constexpr double default_compare_percent = 10;

struct CompareArguments {
  std::string first;
  std::string second;
  std::optional<double> tolerance_percent;
  OutputOptions outputs;
};

std::string_view outcome_name(Outcome outcome) {
  if (outcome == Outcome::unknown) return "unknown";
  return outcome == Outcome::agrees ? "agrees" : "differs";
}

std::string figure_text(const std::optional<double>& figure) {
  if (!figure) return "-";
  return fmt::format("{:.{}f}", *figure,
                     *figure == std::round(*figure) ? 0 : (*figure < 100 ? 3 : 1));
}

std::string change_text(const hil::Difference& row) {
  if (!row.first || !row.second || row.first == row.second) return "";
  const double change = *row.second - *row.first;
  if (row.key.ends_with("_steps") || *row.first == 0) return fmt::format("{:+g}", change);
  return fmt::format("{:+.1f}%", 100 * change / *row.first);
}

std::string comparison_json(const std::vector<hil::Difference>& rows) {
  const auto number = [](const std::optional<double>& figure) {
    return figure ? fmt::format("{}", *figure) : "null";
  };
  std::string figures;
  for (const hil::Difference& row : rows) {
    figures += fmt::format(R"({}{}:{{"first":{},"second":{},"outcome":"{}"}})",
                           figures.empty() ? "" : ",", harness::json_string(row.key),
                           number(row.first), number(row.second), outcome_name(row.outcome));
  }
  return fmt::format("{{\"version\":1,\"figures\":{{{}}}}}\n", figures);
}

harness::Report completed_run(const std::string& path) {
  harness::Report report = harness::read_report(path);
  if (report.verdict == harness::Verdict::error) {
    throw harness::InputError(path, 0,
                              "this run was not completed: " + harness::printable(report.error));
  }
  return report;
}

int compare(const CompareArguments& given) {
  const double tolerance_percent = given.tolerance_percent.value_or(default_compare_percent);
  if (!(tolerance_percent >= 0))
    throw harness::InputError("--tolerance", 0, "give 0 percent or more");
  const harness::Report first = completed_run(given.first);
  const harness::Report second = completed_run(given.second);
  const std::vector<hil::Difference> rows = hil::compare_runs(first, second, tolerance_percent);
  const auto with = [&](Outcome outcome) {
    return std::ranges::count(rows, outcome, &hil::Difference::outcome);
  };
  if (with(Outcome::unknown) == std::ssize(rows)) {
    throw harness::InputError(given.second, 0, "it has no figure in common with " + given.first);
  }
  std::vector<harness::TextRow> table{{"", fmt::format("{} ({})", given.first, first.target),
                                       fmt::format("{} ({})", given.second, second.target),
                                       "change", ""}};
  const auto verdict = [](const harness::Report& run) {
    return run.verdict == harness::Verdict::pass ? "pass" : "fail";
  };
  table.push_back({"verdict", verdict(first), verdict(second), "", ""});
  for (const hil::Difference& row : rows) {
    table.push_back({row.key, figure_text(row.first), figure_text(row.second), change_text(row),
                     row.outcome == Outcome::differs ? "DIFFERS" : ""});
  }
  if (given.outputs.json) put(stdout, comparison_json(rows));
  say(given.outputs,
      harness::printable(harness::text_table(table)) +
          fmt::format("{} differ, {} agree, {} are known to one run only\n", with(Outcome::differs),
                      with(Outcome::agrees), with(Outcome::unknown)));
  return std::max<int>(conclude({}, {}), with(Outcome::differs) > 0 ? exit_failed : exit_passed);
}

}  // namespace

Command compare_command() {
  auto given = std::make_shared<CompareArguments>();
  return {.name = "compare",
          .summary = "Show where two runs differ, such as a simulation and a board",
          .footer = "Example:\n  stepbench compare runs/emu runs/board",
          .options = {{"FIRST", "", "A run folder, or a report", &given->first, true},
                      {"SECOND", "", "Another", &given->second, true},
                      {"--tolerance", "PERCENT", "For times and cycles (default 10)",
                       &given->tolerance_percent},
                      {"--json", "", "The comparison as one JSON object", &given->outputs.json}},
          .run = [given] { return compare(*given); }};
}

}  // namespace stepbench::cli
