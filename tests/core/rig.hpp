// Our firmware on the modelled board, with a plain sender and a probe on every pin.
#pragma once

#include <gmock/gmock.h>

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/link/settings_block.hpp"
#include "core/motion/axes.hpp"
#include "sim/host_cpu/host_firmware.hpp"
#include "tests/sim/recorder.hpp"

namespace stepbench::test {

using core::motion::axis_a;
using core::motion::axis_e;
using core::motion::axis_x;
using core::motion::axis_y;
using core::motion::axis_z;
using core::motion::Steps;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct Pulse {
  Cycles time;
  std::int32_t position;  // after it
};

inline double seconds(Cycles time) { return static_cast<double>(time) / second; }

// A built-in machine, with these config keys changed, on a fast link.
core::settings::Block settings_of(const std::string& machine,
                                  const std::map<std::string, std::string>& keys = {});

class Rig {
 public:
  explicit Rig(const core::settings::Block& block,
               const sim::HostFirmware& firmware = sim::our_core);
  explicit Rig(const std::string& machine, const std::map<std::string, std::string>& keys = {})
      : Rig(settings_of(machine, keys)) {}

  // Sends a line and waits for its answer. Returns that, after any other lines that came first.
  std::string ask(const std::string& line);
  // Each line of the text must be answered with "ok".
  void send(const std::string& lines);
  // The same, and waits for the motion to end.
  void run(const std::string& lines) { send(lines + "\nM400"); }
  // Sends bytes, and returns what comes within the time.
  std::string poke(const std::string& bytes, Cycles time = 10 * ms);
  void wait(Cycles time) { poke({}, time); }

  std::vector<Pulse> pulses(std::size_t motor) const;
  Steps position() const;
  Cycles last_pulse() const;
  // Each record that was queued: its owner, its length and its data.
  std::vector<std::vector<std::uint8_t>> records() const;

  core::settings::Block settings;
  Recorder told;
  sim::Board board;

 private:
  std::string receive(Cycles deadline);
};

}  // namespace stepbench::test
