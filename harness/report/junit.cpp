#include "harness/report/junit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/report/wording.hpp"

namespace stepbench::harness {
namespace {

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    switch (letter) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      default: escaped += letter;
    }
  }
  return escaped;
}

std::string junit_case(const Report& report) {
  std::string xml =
      fmt::format("    <testcase classname=\"stepbench.{}\" name=\"{}\" time=\"{:.3f}\">\n",
                  xml_text(report.target.empty() ? "input" : report.target),
                  xml_text(title_of(report)), report.time.wall_s.value_or(0));
  if (report.verdict != Verdict::pass) {
    const std::vector<std::string> failures = failures_of(report);
    std::string all;
    for (const std::string& failure : failures) all += xml_text(failure) + '\n';
    xml += fmt::format("      <{0} message=\"{1}\">{2}</{0}>\n",
                       report.verdict == Verdict::fail ? "failure" : "error",
                       failures.empty() ? "" : xml_text(failures.front()), all);
  }
  return xml + fmt::format("      <system-out>{}</system-out>\n    </testcase>\n",
                           xml_text(summary_of(report)));
}

}  // namespace

std::string to_junit(std::span<const Report> reports) {
  std::string cases;
  double wall_s = 0;
  for (const Report& report : reports) {
    cases += junit_case(report);
    wall_s += report.time.wall_s.value_or(0);
  }
  const std::string totals =
      fmt::format(R"(name="stepbench" tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                  reports.size(), std::ranges::count(reports, Verdict::fail, &Report::verdict),
                  std::ranges::count(reports, Verdict::error, &Report::verdict), wall_s);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites {0}>\n  <testsuite {0}>\n{1}  </testsuite>\n</testsuites>\n",
      totals, cases);
}

}  // namespace stepbench::harness
