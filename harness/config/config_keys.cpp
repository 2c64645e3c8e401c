#include "harness/config/config_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "harness/text/words.hpp"

namespace stepbench::harness {

const Config::Entry* ConfigKeys::find(std::string_view key) const {
  const Config::Entry* entry = machine_.config.use(prefix_ + std::string(key));
  if (entry != nullptr && entry->value.empty()) fail(key, "has no value; give one, or remove it");
  return entry;
}

Origin ConfigKeys::origin_of(std::string_view key) const {
  const Config::Entry* entry = machine_.config.use(prefix_ + std::string(key));
  // What a module lacks is told at the line that enables it.
  if (entry == nullptr && !prefix_.empty()) entry = machine_.config.use(prefix_ + "enable");
  return entry != nullptr ? entry->origin : Origin{machine_.config.name};
}

void ConfigKeys::fail(std::string_view key, const std::string& cause) const {
  origin_of(key).fail(fmt::format("{}{} {}", prefix_, key, cause));
}

void ConfigKeys::warn(std::string_view key, const std::string& text) const {
  const Origin origin = origin_of(key);
  machine_.warnings.emplace_back(
      InputError(origin.file, origin.line, fmt::format("{}{} {}", prefix_, key, text)).what());
}

std::vector<std::string> ConfigKeys::enabled(std::string_view family) const {
  const std::string start = std::string(family) + ".";
  std::vector<std::string> names;
  for (const Config::Entry& entry : machine_.config.entries()) {
    if (!entry.key.starts_with(start)) continue;
    const std::string_view rest = std::string_view(entry.key).substr(start.size());
    const std::size_t dot = rest.find('.');
    if (dot != std::string_view::npos && rest.substr(dot) == ".enable" && flag(entry.key)) {
      names.emplace_back(rest.substr(0, dot));
    }
  }
  return names;
}

std::optional<double> ConfigKeys::number(std::string_view key, Range range) const {
  const Config::Entry* entry = find(key);
  if (entry == nullptr) return std::nullopt;
  const std::optional<double> value = parse_number(entry->value);
  if (!value) fail(key, why_not_a_number(entry->value));
  if (entry->digits_follow) fail(key, "has a blank inside its number; remove the blank");
  if (*value <= 0 && range.least > 0) fail(key, "is " + entry->value + ", and must be above 0");
  if (*value < range.least || *value > range.most) {
    fail(key,
         fmt::format("is {}, and must be from {} to {}", entry->value, range.least, range.most));
  }
  return value;
}

bool ConfigKeys::flag(std::string_view key, bool fallback) const {
  const Config::Entry* entry = find(key);
  if (entry == nullptr) return fallback;
  const bool value = entry->value.find_first_of("ty1") != std::string::npos;
  const std::string meant = lower_case(entry->value);
  if (!value && (meant == "true" || meant == "yes" || meant == "on")) {
    warn(key, "is " + entry->value + ", which Smoothieware reads as false; write true");
  }
  return value;
}

std::string ConfigKeys::word(std::string_view key, std::string_view fallback) const {
  const Config::Entry* entry = find(key);
  return entry != nullptr ? entry->value : std::string(fallback);
}

std::string ConfigKeys::choice(std::string_view key, const std::vector<std::string>& words) const {
  std::string value = word(key, words.front());
  if (std::ranges::find(words, value) == words.end()) {
    fail(key, in_quotes(value) + " is not supported; " + suggestion_for(value, words));
  }
  return value;
}

Pin ConfigKeys::pin(std::string_view key, std::string_view fallback) const {
  const std::string text = word(key, fallback);
  const std::optional<Pin> parsed = parse_pin(text);
  if (!parsed) {
    fail(key, in_quotes(text) + (has_decimal_comma(text) ? " has a decimal comma" : " is no pin") +
                  "; write port.pin (0.0 to 4.31) or nc, then any of ! o ^ v - @");
  }
  return *parsed;
}

Pin PinLedger::claim(const ConfigKeys& keys, std::string_view key, std::string_view group) {
  const Pin pin = keys.pin(key);
  if (!pin.connected) return {};
  for (const Claim& earlier : claims_) {
    if (earlier.pin.same_as(pin) && (group.empty() || earlier.group != group)) {
      keys.fail(key, fmt::format("is {}, and so is {}; give one of them another pin", pin.name(),
                                 earlier.key));
    }
  }
  claims_.push_back({pin, keys.prefix() + std::string(key), std::string(group)});
  return pin;
}

Pin PinLedger::claim_required(const ConfigKeys& keys, std::string_view key) {
  const Pin pin = claim(keys, key);
  if (!pin.connected) keys.fail(key, "is needed, and is not set; give it a pin");
  return pin;
}

Pin PinLedger::claim_hardware_pwm(const ConfigKeys& keys, std::string_view key) {
  // By port.
  constexpr std::array<std::uint32_t, 5> pwm_pins{
      0, 1U << 18 | 1U << 20 | 1U << 21 | 1U << 23 | 1U << 24 | 1U << 26, 0x3F, 3U << 25, 0};
  const Pin pin = claim_required(keys, key);
  if ((pwm_pins[pin.port] & pin.mask()) == 0) {
    keys.fail(key, "is " + pin.name() +
                       ", which has no hardware PWM; use 2.0 to 2.5, 1.18, 1.20, 1.21, 1.23, 1.24, "
                       "1.26, 3.25 or 3.26");
  }
  return pin;
}

bool PinLedger::is_claimed(const Pin& pin) const {
  return std::ranges::any_of(claims_, [&](const Claim& claim) { return claim.pin.same_as(pin); });
}

}  // namespace stepbench::harness
