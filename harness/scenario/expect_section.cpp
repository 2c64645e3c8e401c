// The [expect] table: what the report must say for the run to pass.
#include <algorithm>
#include <limits>

#include "harness/scenario/sections.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness::scenario_file {
namespace {

constexpr std::string_view expect_prefix = "expect.";
constexpr double any_bound = std::numeric_limits<double>::max();

std::vector<std::string> rule_names() {
  return {"step_high",    "step_low",
          "dir_setup",    "dir_hold",
          "enable_setup", "step_while_disabled",
          "position",     "path",
          "speed",        "acceleration",
          "step_gap",     "follow_error",
          "output_order", "output_after_halt",
          "stop_latency", "interrupt_overrun",
          "missed_match", "protocol",
          "cpu_fault"};
}

Expectation::Value expected_value(const Setting& setting) {
  using Type = Setting::Type;
  if (setting.type == Type::list || setting.type == Type::empty_table) {
    setting.fail("must be a value, or bounds such as { min = 1, max = 2 }");
  }
  const bool untyped = setting.type == Type::untyped;
  if (setting.value == "null") return nullptr;
  if (setting.type == Type::flag ||
      (untyped && (setting.value == "true" || setting.value == "false"))) {
    return setting.flag();
  }
  if (setting.type == Type::number ||
      (untyped && (parse_number(setting.value) || has_decimal_comma(setting.value)))) {
    return setting.number(-any_bound, any_bound);
  }
  return setting.value;
}

void add_expectation(const Setting& setting, std::string key, std::vector<Expectation>& values) {
  const bool is_min = key.ends_with(".min");
  bool is_bound = is_min || key.ends_with(".max");
  if (is_bound) {
    const std::string stem = key.substr(0, key.rfind('.'));
    // An interrupt's figures have a `min` and a `max` of their own.
    if (stem.starts_with("interrupts.") && stem.ends_with("cycles")) {
      is_bound = setting.in_braces;
    } else {
      key = stem;
    }
  }
  auto found = std::ranges::find(values, key, &Expectation::key);
  if (found == values.end()) found = values.insert(found, {.key = key, .origin = setting.origin});
  if (!is_bound) {
    found->equals = expected_value(setting);
    return;
  }
  if (setting.overrides) found->equals.reset();
  (is_min ? found->min : found->max) = setting.number(-any_bound, any_bound);
  if (found->min && found->max && *found->min > *found->max) {
    setting.fail("leaves no room: the min is above the max");
  }
}

}  // namespace

void read_expect(Settings& settings, Scenario& scenario) {
  Expect& expect = scenario.expect;
  for (const Setting* setting : settings.take_all(expect_prefix)) {
    const std::string key = setting->key.substr(expect_prefix.size());
    if (key == "violations") {
      const std::vector<std::string> rules = rule_names();
      for (const Setting& rule : setting->list())
        expect.violations.push_back(rules[rule.choice(rules)]);
    } else if (key == "warnings") {
      for (const Setting& part : setting->list()) expect.warnings.push_back(part.text());
    } else if (key == "error" && (setting->value == "true" || setting->value == "false")) {
      if (setting->flag()) expect.error = "";
    } else if (key == "error") {
      expect.error = setting->text();
    } else {
      add_expectation(*setting, key, expect.values);
    }
  }
}

}  // namespace stepbench::harness::scenario_file
