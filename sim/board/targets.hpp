// The simulated targets.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>

#include "core/link/settings_block.hpp"
#include "harness/target/target.hpp"

namespace stepbench::sim {

// Our core, built for the host, on the modelled board. `settings` are the machine's, with their
// checksum: they go into flash, and say how the board is wired and at what baud rate the host
// talks. The core's state is static, so only one such target may be alive at a time.
// `interrupt_cycles` replaces assumed costs, by name; an unknown name is an InputError.
std::unique_ptr<harness::Target> make_sim_target(
    const core::settings::Block& settings,
    const std::map<std::string, std::uint32_t>& interrupt_cycles = {});

}  // namespace stepbench::sim
