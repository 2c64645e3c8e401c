#include "cli/common/output.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "cli/common/batch.hpp"
#include "harness/base/error.hpp"
#include "harness/report/junit.hpp"
#include "harness/report/output_file.hpp"
#include "harness/report/wording.hpp"

namespace stepbench::cli {
namespace {

std::FILE* stream_for(const OutputOptions& options, const harness::Report& report) {
  return options.json || report.verdict == harness::Verdict::error ? stderr : stdout;
}

bool wants_colour(std::FILE* stream) {
  const char* no_colour = std::getenv("NO_COLOR");
  return is_capable_terminal(stream) && (no_colour == nullptr || *no_colour == '\0');
}

}  // namespace

void put(std::FILE* stream, std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stream);
  std::fflush(stream);
}

bool is_capable_terminal(std::FILE* stream) {
  const char* kind = std::getenv("TERM");
  return isatty(fileno(stream)) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

void say(const OutputOptions& options, std::string_view text) {
  put(options.json ? stderr : stdout, text);
}

void print_json(const OutputOptions& options, const harness::Report& report) {
  if (options.json) put(stdout, harness::to_json(report) + '\n');
}

void print_report(const OutputOptions& options, const harness::Report& report) {
  print_json(options, report);
  std::FILE* stream = stream_for(options, report);
  // Bad input reads as a compiler's message does, so that editors can go to the line.
  put(stream, report.bad_input ? harness::printable(report.error) + '\n'
                               : harness::summary_of(report, wants_colour(stream)));
}

void print_brief(const OutputOptions& options, const harness::Report& report) {
  print_json(options, report);
  if (report.error == not_started) return;
  std::FILE* stream = stream_for(options, report);
  std::string text = harness::headline_of(report, wants_colour(stream));
  for (const std::string& failure : harness::failures_of(report)) {
    text += fmt::format("  {}\n", harness::printable(failure));
  }
  put(stream, text);
}

std::string totals_of(const std::vector<harness::Report>& reports) {
  using harness::Report;
  using harness::Verdict;
  const auto with = [&](Verdict kind) {
    return std::ranges::count(reports, kind, &Report::verdict);
  };
  const auto not_run = std::ranges::count(reports, not_started, &Report::error);
  std::string text = fmt::format("{} case{}: {} passed", reports.size(),
                                 reports.size() == 1 ? "" : "s", with(Verdict::pass));
  const auto add = [&text](auto count, std::string_view what) {
    if (count > 0) text += fmt::format(", {} {}", count, what);
  };
  add(with(Verdict::fail), "failed");
  add(with(Verdict::error) - not_run, "ended in an error");
  add(not_run, "not run");
  return text + '\n';
}

int conclude(const OutputOptions& options, const std::vector<harness::Report>& reports) {
  if (!options.junit.empty()) harness::write_whole_file(options.junit, harness::to_junit(reports));
  if (std::ferror(stdout) != 0) throw harness::RunError("cannot write to standard output");
  int worst = exit_passed;
  for (const harness::Report& report : reports) worst = std::max(worst, harness::exit_code(report));
  return worst;
}

}  // namespace stepbench::cli
