#include "harness/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/report/wording.hpp"

namespace stepbench::harness {

std::string_view name_of(Verdict verdict) {
  switch (verdict) {
    case Verdict::pass: return "pass";
    case Verdict::fail: return "fail";
    case Verdict::error: break;
  }
  return "error";
}

std::string title_of(const Report& report) {
  std::string title = report.scenario;
  for (const auto& [key, value] : report.varied) title += fmt::format(" {}={}", key, value);
  return title;
}

int exit_code(const Report& report) {
  if (report.verdict == Verdict::pass) return 0;
  if (report.verdict == Verdict::fail) return 1;
  return report.bad_input ? 2 : 3;
}

std::string message_of(const Violation& violation) {
  std::string text = violation.motor.empty() ? "" : violation.motor + ": ";
  text += fmt::format("{}; {}at {:.3f} s", violation.what, violation.count > 1 ? "first " : "",
                      violation.time_s);
  if (violation.line) text += fmt::format(", line {}", *violation.line);
  if (violation.count > 1) text += fmt::format("; {} times", with_commas(violation.count));
  text += '.';
  if (!violation.advice.empty()) text += ' ' + violation.advice;
  return text;
}

bool is_expected(const Report& report, const Violation& violation) {
  return std::ranges::find(report.expected_violations, violation.rule) !=
         report.expected_violations.end();
}

std::vector<std::string> failures_of(const Report& report) {
  std::vector<std::string> failures;
  if (report.verdict == Verdict::error && !report.error.empty()) failures.push_back(report.error);
  for (const Violation& violation : report.violations) {
    if (is_expected(report, violation)) continue;
    failures.push_back(fmt::format("[{}] {}", violation.rule, message_of(violation)));
  }
  for (const ExpectationReport& expectation : report.expectations) {
    if (!expectation.met) failures.push_back(expectation.message);
  }
  return failures;
}

}  // namespace stepbench::harness
