// A run on real hardware: a board on a serial port, or a robot controller.
#pragma once

#include <string>
#include <vector>

#include "harness/run/run.hpp"

namespace stepbench::hil {

// What only the user may say, on the command line or in the GUI; never a file.
struct Connection {
  std::string port;                 // a device, or rmi://HOST[:PORT]
  bool live_outputs = false;        // heaters, the laser and the spindle may be turned on
  std::string capture_with;         // a sigrok driver; empty where there is no analyser
  std::vector<std::string> motors;  // the analyser's channels: "X=STEP[,DIR[,EN]]"
  std::string samplerate;           // the analyser's: "12MHz"
};

// Opens the port and does harness::run() on it, with the device and the hooks that the port needs
// added to those in `options`. Throws InputError if there is no port or the scenario needs a
// model, and RunError if the port cannot be opened; later errors come back as the report's.
harness::Report run_on_hardware(const harness::Scenario& scenario, const Connection& connection,
                                harness::RunOptions options);

}  // namespace stepbench::hil
