// The tables that say what the firmware is told, and what its drivers demand.
#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "harness/config/builtin.hpp"
#include "harness/scenario/sections.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness::scenario_file {
namespace {

constexpr std::string_view config_prefix = "config.";

Config base_config(const Setting* machine) {
  if (machine == nullptr) return load_machine_config("printer");
  const std::string& name = machine->text();
  if (machine_folder.has(name)) return load_machine_config(name);
  std::error_code error;
  if (name.find_first_of("/.") == std::string::npos && !exists(machine->path(), error)) {
    machine->fail(in_quotes(name) + " is neither a built-in machine nor a config file; " +
                  suggestion_for(name, builtin_machines()));
  }
  return Config::load(machine->existing_file());
}

// Any Smoothieware key is allowed, since stock firmware may be what runs. But a slip of the
// fingers must not leave the user believing that a setting was tried.
void report_unused(const Setting& setting, Scenario& scenario) {
  constexpr std::size_t slip = 2;
  const std::string key = setting.key.substr(config_prefix.size());
  const auto nearest = nearest_word(key, scenario.machine.config.known_keys());
  const std::string hint =
      nearest ? "; did you mean " + in_quotes(std::string(config_prefix) + *nearest) + "?" : "";
  // The first letters tell delta_ from beta_, and x_ from y_.
  if (nearest && edit_distance(key, *nearest) <= slip &&
      upper_case(key.substr(0, 1)) == upper_case(nearest->substr(0, 1))) {
    setting.origin.fail("unknown key " + in_quotes(setting.key) + hint);
  }
  const std::string text = setting.key + " has no effect on the bench or its core" + hint;
  scenario.warnings.emplace_back(InputError(setting.origin.file, setting.origin.line, text).what());
}

Driver driver_named(const Setting* model) {
  if (model == nullptr) return load_driver("a4988");
  const std::string& name = model->text();
  if (name.ends_with(driver_folder.extension)) return load_driver(model->existing_file().string());
  if (!driver_folder.has(lower_case(name))) {
    model->fail(in_quotes(name) + " is not a built-in driver; " +
                suggestion_for(name, builtin_drivers()));
  }
  return load_driver(name);
}

void read_figures(Settings& settings, const std::string& table, Driver& driver) {
  for (const DriverFigure& figure : driver_figures) {
    settings.number(table + std::string(figure.key), driver.*figure.member, 0, max_driver_ns);
  }
  settings.choice(table + "active_edge", driver.active_edge, {"rising", "falling"});
}

}  // namespace

void read_machine(Settings& settings, Scenario& scenario) {
  Config config = base_config(settings.take("machine"));
  std::vector<const Setting*> given = settings.take_all(config_prefix);
  std::erase_if(given,
                [](const Setting* setting) { return setting->type == Setting::Type::empty_table; });
  for (const Setting* setting : given) {
    if (setting->type == Setting::Type::list) setting->fail("must be one value, not a list");
    config.set(setting->key.substr(config_prefix.size()), setting->value, setting->origin);
  }
  if (const Setting* baud = settings.take("link.baud")) {
    config.set("uart0.baud_rate", std::to_string(baud->whole(min_baud, max_baud)), baud->origin);
  }
  scenario.machine = make_machine(std::move(config));
  scenario.link.baud = scenario.machine.baud;
  settings.whole("queue.bytes", scenario.machine.queue_bytes, core::settings::min_queue_bytes,
                 core::settings::max_queue_bytes);

  scenario.warnings = scenario.machine.warnings;
  const std::vector<std::string> unused = scenario.machine.config.unused_keys();
  for (const Setting* setting : given) {
    if (std::ranges::find(unused, setting->key.substr(config_prefix.size())) != unused.end()) {
      report_unused(*setting, scenario);
    }
  }
}

void read_drivers(Settings& settings, Scenario& scenario) {
  const Driver common = driver_named(settings.take("driver.model"));
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const std::string table = fmt::format("driver.{}.", motor_names[motor]);
    if (const Setting* given = settings.peek(table);
        given != nullptr && !scenario.machine.motors[motor].present()) {
      const std::string text = fmt::format("{} has no effect: this machine has no {} motor",
                                           given->key, motor_names[motor]);
      scenario.warnings.emplace_back(
          InputError(given->origin.file, given->origin.line, text).what());
    }
    const Setting* model = settings.take(table + "model");
    Driver& driver = scenario.drivers[motor];
    driver = model != nullptr ? driver_named(model) : common;
    read_figures(settings, "driver.", driver);
    read_figures(settings, table, driver);
  }
}

}  // namespace stepbench::harness::scenario_file
