#include "harness/report/figures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/base/error.hpp"
#include "harness/base/motor.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

// One of everything, each named `*`.
Report report_with_every_key() {
  Report report;
  report.varied["*"];
  for (const std::string_view name : motor_names) report.motors[std::string(name)];
  report.out_queue["*"];
  report.outputs["*"];
  const CycleSpread spread{.histogram = {{}}};
  report.cpu.interrupts = {{.name = "*", .cycles = spread, .latency_cycles = spread}};
  report.cpu.functions.resize(1);
  report.violations.resize(1);
  report.expected_violations.resize(1);
  report.expectations.resize(1);
  report.warnings.resize(1);
  return report;
}

std::string with_star_for_index(std::string key) {
  for (std::size_t at = key.find(".0"); at != std::string::npos; at = key.find(".0", at)) {
    key[at + 1] = '*';
  }
  return key;
}

// The pattern with the key's own words in the place of its stars.
std::string pattern_filled_from(std::string_view pattern, std::string_view key) {
  std::string filled;
  while (!pattern.empty()) {
    const std::string_view wanted = pattern.substr(0, pattern.find('.'));
    const std::string_view given = key.substr(0, key.find('.'));
    if (!filled.empty()) filled += '.';
    filled += wanted == "*" && !given.empty() ? given : wanted;
    pattern.remove_prefix(std::min(wanted.size() + 1, pattern.size()));
    key.remove_prefix(std::min(given.size() + 1, key.size()));
  }
  return filled;
}

}  // namespace

std::vector<std::string> report_key_patterns() {
  std::vector<std::string> patterns;
  for (const auto& entry : figures_of(report_with_every_key())) {
    patterns.push_back(with_star_for_index(entry.first));
  }
  return patterns;
}

void check_report_key(const std::string& key, const std::string& file, std::size_t line) {
  std::vector<std::string> keys;
  for (const std::string& pattern : report_key_patterns()) {
    keys.push_back(pattern_filled_from(pattern, key));
    if (keys.back() == key) return;
  }
  throw InputError(file, line,
                   fmt::format("a report has no key {}; {}", in_quotes(key), key_hint(key, keys)));
}

std::string key_hint(const std::string& key, const std::vector<std::string>& keys) {
  const auto longer = std::ranges::find_if(
      keys, [&key](const std::string& known) { return known.starts_with(key); });
  const auto nearest = longer != keys.end() ? *longer : nearest_word(key, keys);
  return nearest ? fmt::format("did you mean {}?", in_quotes(*nearest))
                 : "`stepbench list keys` shows them all.";
}

std::string text_of(const Figure& figure) {
  if (const auto* number = std::get_if<double>(&figure)) return fmt::format("{}", *number);
  if (const auto* flag = std::get_if<bool>(&figure)) return *flag ? "true" : "false";
  if (const auto* text = std::get_if<std::string>(&figure)) return *text;
  return "null";
}

}  // namespace stepbench::harness
