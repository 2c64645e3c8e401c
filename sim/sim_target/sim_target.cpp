// Apart from the board and the host CPU, so that a program with other firmware need not link ours.
#include "sim/board/board.hpp"
#include "sim/board/targets.hpp"
#include "sim/host_cpu/host_firmware.hpp"

namespace stepbench::sim {

std::unique_ptr<harness::Target> make_sim_target(
    const core::settings::Block& settings,
    const std::map<std::string, std::uint32_t>& interrupt_cycles) {
  return std::make_unique<Board>(settings, host_cpu(our_core, settings, interrupt_cycles));
}

}  // namespace stepbench::sim
