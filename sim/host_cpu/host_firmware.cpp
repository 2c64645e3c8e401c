#include "sim/host_cpu/host_firmware.hpp"

#include "sim/host_cpu/host_cpu.hpp"

namespace stepbench::sim {

Board::CpuFactory host_cpu(const HostFirmware& firmware, const core::settings::Block& settings,
                           const std::map<std::string, std::uint32_t>& interrupt_cycles) {
  return [=](Chip& chip) {
    return std::make_unique<HostCpu>(chip, firmware, settings, interrupt_cycles);
  };
}

}  // namespace stepbench::sim
