#include "cli/profile/profile_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "harness/report/wording.hpp"

namespace stepbench::cli {
namespace {

using harness::with_commas;

std::string whole_cycles(std::optional<double> cycles) {
  return cycles ? with_commas(std::llround(*cycles)) : "-";
}

std::string as_percent(double share) { return fmt::format("{:.2f}%", 100 * share); }

std::string_view origin_of(harness::Timing timing) {
  switch (timing) {
    case harness::Timing::assumed: return "assumed, not taken from any code";
    case harness::Timing::modelled: return "modelled, not measured on a chip";
    default: return "measured by the board's cycle counter";
  }
}

std::string worst_case_of(const harness::InterruptProfile& interrupt) {
  if (!interrupt.worst_at) return "-";
  const std::string time = fmt::format("{:.6f} s", harness::to_seconds(*interrupt.worst_at));
  const std::uint32_t line = interrupt.worst_line.value_or(0);
  return line == 0 ? time : fmt::format("{}, line {}", time, line);
}

std::string interrupt_tables(const std::vector<harness::InterruptProfile>& interrupts) {
  std::vector<harness::TextRow> costs{
      {"interrupt", "count", "period", "load", "min", "mean", "p99", "max", "worst case"}};
  std::vector<harness::TextRow> latencies{{"entry latency", "min", "mean", "p99", "max"}};
  for (const harness::InterruptProfile& one : interrupts) {
    costs.push_back({one.name, with_commas(one.count), whole_cycles(one.period_cycles),
                     as_percent(one.load), whole_cycles(one.cycles.min),
                     fmt::format("{:.1f}", one.cycles.mean), whole_cycles(one.cycles.p99),
                     whole_cycles(one.cycles.max), worst_case_of(one)});
    if (const auto& latency = one.latency_cycles) {
      latencies.push_back({one.name, whole_cycles(latency->min),
                           fmt::format("{:.1f}", latency->mean), whole_cycles(latency->p99),
                           whole_cycles(latency->max)});
    }
  }
  const std::string text = harness::text_table(costs, "  ");
  return latencies.size() > 1 ? text + '\n' + harness::text_table(latencies, "  ") : text;
}

// The scale is logarithmic, or the rare slow runs, which matter most, would not show.
std::string histogram_of(const harness::InterruptProfile& interrupt) {
  constexpr double bar_columns = 40;
  const auto& bins = interrupt.cycles.histogram;
  if (bins.empty()) return {};
  const double tallest = std::ranges::max(bins, {}, &harness::HistogramBin::count).count;
  std::string text = fmt::format("\n  {} by cycles (log scale)\n", interrupt.name);
  for (std::size_t i = 0; i < bins.size(); ++i) {
    if (bins[i].count == 0) continue;
    const double last = i + 1 < bins.size() ? bins[i + 1].from_cycles - 1 : interrupt.cycles.max;
    const auto columns = std::lround(bar_columns * std::log1p(bins[i].count) / std::log1p(tallest));
    text += fmt::format("  {:>7} to {:<7} {:>12}  {}\n", with_commas(bins[i].from_cycles),
                        whole_cycles(last), with_commas(bins[i].count), std::string(columns, '#'));
  }
  return text;
}

std::string cpu_lines(const harness::CpuProfile& profile) {
  std::string text;
  if (profile.load)
    text += fmt::format("  CPU load      {} of the run, awake\n", as_percent(*profile.load));
  if (profile.instructions && profile.cycles) {
    text += fmt::format("  instructions  {} in {} cycles\n", with_commas(*profile.instructions),
                        with_commas(*profile.cycles));
  }
  if (const auto bytes = profile.stack_peak_bytes) {
    text += fmt::format("  peak stack    {} bytes\n", with_commas(*bytes));
  }
  if (const auto bytes = profile.static_ram_bytes) {
    text += fmt::format("  static RAM    {} bytes\n", with_commas(*bytes));
  }
  return text.empty() ? text : '\n' + text;
}

std::string function_lines(const harness::CpuProfile& profile, std::size_t most) {
  if (most == 0 || profile.timing != harness::Timing::modelled) return {};
  if (profile.functions.empty())
    return "\n  For the costliest functions, give an ELF file with symbols.\n";
  const double awake = std::max<double>(profile.cycles.value_or(0), 1);
  std::string text =
      fmt::format("\n  {:>14} {:>7}  function, without what it calls\n", "cycles", "share");
  for (std::size_t i = 0; i < std::min(most, profile.functions.size()); ++i) {
    const harness::FunctionCost& function = profile.functions[i];
    text += fmt::format("  {:>14} {:>7}  {}\n", with_commas(function.cycles),
                        as_percent(function.cycles / awake), function.name);
  }
  return text;
}

}  // namespace

std::string profile_text(const harness::CpuProfile& profile, std::size_t most_functions) {
  if (!profile.timing) return {};
  std::string text =
      fmt::format("\nCycles of 120 MHz, with entry and return: {}\n", origin_of(*profile.timing));
  text += profile.interrupts.empty() ? "  No interrupt was taken.\n"
                                     : interrupt_tables(profile.interrupts);
  for (const harness::InterruptProfile& interrupt : profile.interrupts)
    text += histogram_of(interrupt);
  return harness::printable(text + cpu_lines(profile) + function_lines(profile, most_functions));
}

}  // namespace stepbench::cli
