// The TCP connection to a robot controller.
#pragma once

#include <memory>

#include "harness/target/target.hpp"
#include "hil/rmi/address.hpp"

namespace stepbench::hil::rmi {

// Does FRC_Connect, and returns the connection to the data port that it names. Throws RunError.
std::unique_ptr<harness::Target> connect_to_controller(const Address& address, double timeout_s);

}  // namespace stepbench::hil::rmi
