// Typed, range-checked reading of a config's keys.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "harness/config/machine.hpp"

namespace stepbench::harness {

// The keys of a machine's config that share a prefix, such as "switch.fan.".
class ConfigKeys {
 public:
  struct Range {
    double least;
    double most;
  };
  static constexpr Range any{-1e9, 1e9};
  static constexpr Range positive{1e-6, 1e9};
  static constexpr Range not_negative{0, 1e9};
  static constexpr Range share{0, 1};

  explicit ConfigKeys(Machine& machine, std::string prefix = {})
      : machine_(machine), prefix_(std::move(prefix)) {}

  ConfigKeys under(std::string_view prefix) const {
    return ConfigKeys(machine_, prefix_ + std::string(prefix));
  }
  const std::string& prefix() const { return prefix_; }
  // Each NAME for which `family`.NAME.enable is true, in the file's order.
  std::vector<std::string> enabled(std::string_view family) const;

  std::optional<double> number(std::string_view key, Range range) const;
  double number(std::string_view key, Range range, double fallback) const {
    return number(key, range).value_or(fallback);
  }
  bool flag(std::string_view key, bool fallback = false) const;
  std::string word(std::string_view key, std::string_view fallback = {}) const;
  // The first of `words` is the default.
  std::string choice(std::string_view key, const std::vector<std::string>& words) const;
  Pin pin(std::string_view key, std::string_view fallback = "nc") const;

  // Both name the key, and its line if it is set.
  [[noreturn]] void fail(std::string_view key, const std::string& cause) const;
  void warn(std::string_view key, const std::string& text) const;

 private:
  const Config::Entry* find(std::string_view key) const;
  Origin origin_of(std::string_view key) const;

  Machine& machine_;
  std::string prefix_;
};

// Sees that no pin has two jobs.
class PinLedger {
 public:
  // Pins of the same `group` may be shared, as the motors' enables often are.
  Pin claim(const ConfigKeys& keys, std::string_view key, std::string_view group = {});
  Pin claim_required(const ConfigKeys& keys, std::string_view key);
  // A pin that the PWM1 peripheral can drive.
  Pin claim_hardware_pwm(const ConfigKeys& keys, std::string_view key);
  bool is_claimed(const Pin& pin) const;

 private:
  struct Claim {
    Pin pin;
    std::string key;
    std::string group;
  };
  std::vector<Claim> claims_;
};

// The parts of make_machine().
void read_motion(Machine& machine, PinLedger& pins);
void read_tools(Machine& machine, PinLedger& pins);
void read_heaters(Machine& machine, PinLedger& pins);
void read_endstops(Machine& machine, PinLedger& pins);

}  // namespace stepbench::harness
