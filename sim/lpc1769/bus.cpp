#include "sim/lpc1769/bus.hpp"

#include <fmt/core.h>

namespace stepbench::sim {

void Bus::map(Peripheral& peripheral, std::uint32_t base, std::uint32_t size, Path path) {
  socket_.bind(peripheral.socket);
  mappings_.push_back({base, size, &peripheral, static_cast<int>(mappings_.size()), path});
}

void Bus::reset_all(Cycles now) {
  for (const Mapping& mapping : mappings_) mapping.peripheral->reset(now);
}

const Bus::Mapping* Bus::find(std::uint32_t address) {
  constexpr std::uint32_t golden_ratio = 0x9E37'79B1;
  Found& found = found_[address * golden_ratio >> 24];
  if (found.address == address && found.mapping != nullptr) [[likely]]
    return found.mapping;

  for (auto mapping = mappings_.rbegin(); mapping != mappings_.rend(); ++mapping) {
    if (address - mapping->base >= mapping->size) continue;
    found = {address, &*mapping};
    return found.mapping;
  }
  observer_.warn_once(
      fmt::format("the register at 0x{:08X} is not modelled; it reads as 0", address & ~3U));
  return nullptr;
}

void Bus::transact(tlm::tlm_command command, const Mapping& mapping, std::uint32_t address,
                   std::uint32_t& data, unsigned size, Cycles now) {
  payload_.set_command(command);
  payload_.set_address(address - mapping.base);
  payload_.set_data_ptr(reinterpret_cast<unsigned char*>(&data));
  payload_.set_data_length(size);
  payload_.set_streaming_width(size);
  payload_.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  sc_core::sc_time ahead = to_kernel_time(now) - sc_core::sc_time_stamp();
  socket_[mapping.socket_index]->b_transport(payload_, ahead);
  payload_.set_data_ptr(nullptr);
  if (payload_.is_response_error()) {
    observer_.warn_once(fmt::format("an unaligned access to 0x{:08X} was dropped", address));
  }
}

std::uint32_t Bus::read(std::uint32_t address, Cycles now, unsigned size) {
  const Mapping* mapping = find(address);
  if (mapping == nullptr) return 0;
  if (mapping->path == Path::direct && size == 4 && address % 4 == 0) {
    return mapping->peripheral->read(address - mapping->base, now);
  }
  std::uint32_t value = 0;
  transact(tlm::TLM_READ_COMMAND, *mapping, address, value, size, now);
  return value;
}

void Bus::write(std::uint32_t address, std::uint32_t value, Cycles now, unsigned size) {
  const Mapping* mapping = find(address);
  if (mapping == nullptr) return;
  if (mapping->path == Path::direct && size == 4 && address % 4 == 0) {
    return mapping->peripheral->write(address - mapping->base, value, now);
  }
  transact(tlm::TLM_WRITE_COMMAND, *mapping, address, value, size, now);
}

}  // namespace stepbench::sim
