#include "harness/report/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/report/figures.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

struct AsFigure {
  Figure operator()(std::nullptr_t) const { return {}; }
  Figure operator()(const auto& value) const { return value; }
};

std::string shown_figure(const Figure& figure) {
  if (const auto* text = std::get_if<std::string>(&figure)) return in_quotes(*text);
  if (const auto* number = std::get_if<double>(&figure)) return fmt::format("{:.10g}", *number);
  return text_of(figure);
}

std::string demand_of(const Expectation& wanted) {
  if (wanted.equals) return shown_figure(std::visit(AsFigure{}, *wanted.equals));
  if (wanted.min && wanted.max) return fmt::format("{} to {}", *wanted.min, *wanted.max);
  if (wanted.min) return fmt::format("at least {}", *wanted.min);
  return fmt::format("at most {}", wanted.max.value_or(0));
}

bool satisfies(const Figure& figure, const Expectation& wanted) {
  if (wanted.equals) return figure == std::visit(AsFigure{}, *wanted.equals);
  const auto* number = std::get_if<double>(&figure);
  return number != nullptr && *number >= wanted.min.value_or(*number) &&
         *number <= wanted.max.value_or(*number);
}

ExpectationReport judge_value(const Figures& figures, const Expectation& wanted) {
  const Origin& origin = wanted.origin;
  const std::string place =
      origin.line > 0 ? fmt::format("{}:{}", origin.file, origin.line) : origin.file;
  const auto found = figures.find(wanted.key);
  if (found == figures.end()) {
    std::vector<std::string> keys;
    keys.reserve(figures.size());
    for (const auto& entry : figures) keys.push_back(entry.first);
    return {wanted.key, false,
            fmt::format("{}: this report has no {}; {}", place, wanted.key,
                        key_hint(wanted.key, keys))};
  }
  return {wanted.key, satisfies(found->second, wanted),
          fmt::format("{}: {} is {}, expected {}", place, wanted.key, shown_figure(found->second),
                      demand_of(wanted))};
}

ExpectationReport judge_rule(const Report& report, const std::string& rule) {
  const bool fired = std::ranges::count(report.violations, rule, &Violation::rule) > 0;
  return {"violations", fired,
          fmt::format("{} was expected to fire, and did{}", rule, fired ? "" : " not")};
}

ExpectationReport judge_warning(const Report& report, const std::string& part) {
  const bool given = std::ranges::any_of(report.warnings, [&part](const std::string& warning) {
    return warning.find(part) != std::string::npos;
  });
  return {"warnings", given,
          fmt::format("a warning with {} was expected, and {}", in_quotes(part),
                      given ? "came" : "none came")};
}

}  // namespace

void check_expectations(const Expect& expect) {
  for (const Expectation& wanted : expect.values) {
    check_report_key(wanted.key, wanted.origin.file, wanted.origin.line);
  }
}

void give_verdict(Report& report, const Expect& expect) {
  report.expected_violations = expect.violations;
  report.verdict = Verdict::error;
  const bool has_error = !report.error.empty();
  if (has_error && !(expect.error && report.error.find(*expect.error) != std::string::npos)) return;

  std::vector<ExpectationReport> results;
  if (expect.error) {
    results.push_back({"error", has_error,
                       fmt::format("an error with {} was expected, and {}",
                                   in_quotes(*expect.error), has_error ? "came" : "none came")});
  }
  for (const std::string& rule : expect.violations) results.push_back(judge_rule(report, rule));
  for (const std::string& part : expect.warnings) results.push_back(judge_warning(report, part));

  // `verdict` is a key like any other: it is what the rules alone give.
  report.verdict = Verdict::pass;
  if (!failures_of(report).empty()) report.verdict = Verdict::fail;
  if (!expect.values.empty()) {
    const Figures figures = figures_of(report);
    for (const Expectation& value : expect.values) results.push_back(judge_value(figures, value));
  }
  report.expectations.insert(report.expectations.end(), results.begin(), results.end());
  if (!failures_of(report).empty()) report.verdict = Verdict::fail;
}

}  // namespace stepbench::harness
