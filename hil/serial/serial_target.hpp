// A board on a serial port.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "harness/target/target.hpp"

namespace stepbench::hil {

// Throws RunError, with a message of its own for a port that is missing, forbidden or busy.
std::unique_ptr<harness::Target> open_serial_target(const std::string& port, std::uint32_t baud);

struct PortInfo {
  std::string device;  // /dev/ttyACM0
  std::string description;
  std::string usb_id;  // 1d50:6015; empty if it is not on USB
  std::string serial_number;
};

// Opens none of them.
std::vector<PortInfo> list_ports();

}  // namespace stepbench::hil
