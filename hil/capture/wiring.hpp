// Which of an analyser's channels are clipped to which motor.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace stepbench::hil {

struct Lead {
  std::string channel;    // empty where the signal was not captured
  bool inverted = false;  // on top of what the machine's config says of the pin

  bool present() const { return !channel.empty(); }
};

struct MotorWiring {
  std::size_t motor = 0;
  Lead step;
  Lead dir;
  Lead enable;
};

using Wiring = std::vector<MotorWiring>;

// Reads what --motor takes, "X=STEP[,DIR[,EN]]". Throws InputError.
Wiring parse_wiring(const std::vector<std::string>& motors);

// From channels that are called X_step, X_dir and X_enable, as in stepbench's own VCD.
Wiring wiring_by_names(const std::vector<std::string>& channels);

// The place of a channel, by its name; "5" also finds "D5" or "Channel 5". Throws InputError.
std::size_t find_channel(const std::string& name, const std::vector<std::string>& channels,
                         const std::string& file);

// For a message: "'D0', 'D1'", cut short if there are many.
std::string listed_channels(const std::vector<std::string>& channels);

}  // namespace stepbench::hil
