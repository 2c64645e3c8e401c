#include "hil/capture/wiring.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/base/error.hpp"
#include "harness/base/motor.hpp"
#include "harness/text/words.hpp"
#include "hil/capture/text_stream.hpp"

namespace stepbench::hil {
namespace {

[[noreturn]] void refuse_motor(const std::string& option, const std::string& cause) {
  throw harness::InputError("--motor " + excerpt(option), 0, cause);
}

MotorWiring parse_motor(const std::string& option) {
  const std::string form = "write MOTOR=STEP[,DIR[,EN]] with the channels' names, such as X=0,1";
  const std::size_t equals = option.find('=');
  if (equals == std::string::npos) refuse_motor(option, form);
  const auto& names = harness::motor_names;
  const auto* name =
      std::find(names.begin(), names.end(), harness::upper_case(trimmed(option.substr(0, equals))));
  if (name == names.end()) refuse_motor(option, "the motors are X, Y, Z, E and A");

  MotorWiring wiring{.motor = static_cast<std::size_t>(name - names.begin())};
  std::string_view rest = std::string_view(option).substr(equals + 1);
  if (std::count(rest.begin(), rest.end(), ',') > 2) refuse_motor(option, form);
  for (Lead* lead : {&wiring.step, &wiring.dir, &wiring.enable}) {
    const std::size_t length = std::min(rest.find(','), rest.size());
    std::string_view channel = trimmed(rest.substr(0, length));
    rest.remove_prefix(std::min(length + 1, rest.size()));
    lead->inverted = channel.ends_with('!');
    lead->channel = channel.substr(0, channel.size() - (lead->inverted ? 1 : 0));
  }
  if (!wiring.step.present()) refuse_motor(option, form);
  return wiring;
}

}  // namespace

Wiring parse_wiring(const std::vector<std::string>& motors) {
  Wiring wiring;
  for (const std::string& option : motors) {
    const MotorWiring next = parse_motor(option);
    if (next.step.channel == next.dir.channel || next.step.channel == next.enable.channel) {
      refuse_motor(option, "STEP needs a channel of its own");
    }
    for (const MotorWiring& earlier : wiring) {
      if (earlier.motor == next.motor) refuse_motor(option, "this motor is given twice");
    }
    wiring.push_back(next);
  }
  return wiring;
}

Wiring wiring_by_names(const std::vector<std::string>& channels) {
  Wiring wiring;
  for (std::size_t motor = 0; motor < harness::motor_count; ++motor) {
    const auto lead = [&](std::string_view signal) {
      const std::string wanted = fmt::format("{}_{}", harness::motor_names[motor], signal);
      const auto found = std::find_if(channels.begin(), channels.end(), [&](const auto& channel) {
        return harness::upper_case(channel) == wanted;
      });
      return found == channels.end() ? Lead{} : Lead{*found};
    };
    if (lead("STEP").present())
      wiring.push_back({motor, lead("STEP"), lead("DIR"), lead("ENABLE")});
  }
  return wiring;
}

std::size_t find_channel(const std::string& name, const std::vector<std::string>& channels,
                         const std::string& file) {
  for (const char* prefix : {"", "D", "Channel ", "CHANNEL ", "channel "}) {
    const auto found = std::find(channels.begin(), channels.end(), prefix + name);
    if (found == channels.end()) continue;
    if (std::count(found, channels.end(), *found) > 1) {
      throw harness::InputError(file, 0,
                                "two channels are called " + excerpt(*found) + "; rename one");
    }
    return found - channels.begin();
  }
  throw harness::InputError(
      file, 0, "there is no channel " + excerpt(name) + "; it has " + listed_channels(channels));
}

std::string listed_channels(const std::vector<std::string>& channels) {
  constexpr std::size_t most = 24;
  std::string list;
  for (std::size_t i = 0; i < std::min(channels.size(), most); ++i) {
    list += (i > 0 ? ", " : "") + excerpt(channels[i]);
  }
  if (channels.size() > most) list += fmt::format(" and {} more", channels.size() - most);
  return channels.empty() ? "none" : list;
}

}  // namespace stepbench::hil
