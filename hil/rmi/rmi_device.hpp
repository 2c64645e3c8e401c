// A FANUC controller as a device of the streamer.
#pragma once

#include <memory>

#include "harness/scenario/scenario.hpp"
#include "harness/streamer/device.hpp"
#include "harness/target/target.hpp"

namespace stepbench::hil::rmi {

// `channel` is the data port. What is in flight is the instructions that the controller holds.
// The channel and the scenario outlive the device.
std::unique_ptr<harness::Device> make_rmi_device(harness::Channel& channel,
                                                 const harness::Scenario& scenario);

}  // namespace stepbench::hil::rmi
