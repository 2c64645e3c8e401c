#include "harness/config/machine.hpp"

#include <system_error>
#include <utility>

#include "harness/config/builtin.hpp"
#include "harness/config/config_keys.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness {
namespace {

// A Smoothieboard always has the button, so it works unless the config turns it off or has
// another use for its pin.
Pin read_kill_button(const ConfigKeys& keys, PinLedger& pins) {
  if (!keys.flag("kill_button_enable", true)) return {};
  if (!keys.word("kill_button_pin").empty()) return pins.claim(keys, "kill_button_pin");
  const Pin pin = keys.pin("kill_button_pin", "2.12");
  return pins.is_claimed(pin) ? Pin{} : pin;
}

}  // namespace

std::vector<std::string> builtin_machines() { return machine_folder.names(); }

Config load_machine_config(const std::string& name_or_path) {
  if (machine_folder.has(name_or_path)) {
    Config config = Config::load(machine_folder.path_of(name_or_path));
    config.name = name_or_path;
    return config;
  }
  std::error_code error;
  if (name_or_path.find_first_of("/.") == std::string::npos &&
      !std::filesystem::exists(name_or_path, error)) {
    throw InputError(name_or_path, 0,
                     "is neither a built-in machine nor a config file; " +
                         suggestion_for(name_or_path, builtin_machines()));
  }
  return Config::load(name_or_path);
}

Machine make_machine(Config config) {
  Machine machine{.config = std::move(config)};
  machine.name = machine.config.name;
  const ConfigKeys keys(machine);
  PinLedger pins;
  read_motion(machine, pins);
  read_tools(machine, pins);
  read_heaters(machine, pins);
  read_endstops(machine, pins);
  machine.kill_button = read_kill_button(keys, pins);
  machine.grbl_mode = keys.flag("grbl_mode");
  machine.baud = static_cast<std::uint32_t>(
      keys.number("uart0.baud_rate", {min_baud, max_baud}, machine.baud));
  machine.watchdog_s = keys.number("watchdog_timeout", {0, 1000}, 10);
  if (keys.flag("soft_endstop.enable")) {
    keys.warn("soft_endstop.enable", "is not applied: moves are not checked against soft limits");
  }
  return machine;
}

}  // namespace stepbench::harness
