// A board that speaks G-code on a serial line: our core, or stock Smoothieware.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "harness/scenario/scenario.hpp"
#include "harness/streamer/device.hpp"
#include "harness/target/target.hpp"

namespace stepbench::harness {

struct GcodeOptions {
  // The next three are for our core, and for targets with no probes.
  std::uint32_t telemetry_ms = 0;  // 0: only the closing figures
  std::uint32_t watchdog_ms = 0;   // the core halts after so long a silence of the host; 0: never
  bool profile = false;            // run the interrupt meter, and fetch its buffers at the end
  // Whether the bench itself has harmed any byte so far. Until it has, a line that gets no reply
  // breaks the rule `protocol`.
  std::function<bool()> link_harmed;
  // The board is switched on at time 0. Its UART is not up at once, so its banner is awaited.
  bool boots = false;
};

// Takes the machine, the link and the host's settings. The channel and the scenario outlive the
// device. It finds out at connect which firmware it talks to.
std::unique_ptr<Device> make_gcode_device(Channel& channel, const Scenario& scenario,
                                          GcodeOptions options = {});

// The rule `protocol`, for a machine at rest: the position that the device last reported must be
// the one that its pins gave.
std::vector<Violation> check_reported_position(const DeviceFigures& figures, const Steps& counted,
                                               Cycles time);

}  // namespace stepbench::harness
