// The TLM-2.0 bus between the CPU and the peripherals.
#pragma once

#include <tlm_utils/multi_passthrough_initiator_socket.h>

#include <cstdint>
#include <vector>

#include "sim/lpc1769/peripheral.hpp"

namespace stepbench::sim {

// Loosely timed: each transaction carries how far the CPU is ahead of the kernel.
class Bus final : public sc_core::sc_module {
 public:
  // Whole words of a `direct` peripheral are calls, not transactions, for speed.
  enum class Path { transaction, direct };

  Bus(const sc_core::sc_module_name& name, Observer& observer)
      : sc_module(name), observer_(observer) {}

  // A later mapping hides an earlier one.
  void map(Peripheral& peripheral, std::uint32_t base, std::uint32_t size, Path path);
  // In the order of mapping.
  void reset_all(Cycles now);

  std::uint32_t read(std::uint32_t address, Cycles now, unsigned size);
  void write(std::uint32_t address, std::uint32_t value, Cycles now, unsigned size);

 private:
  struct Mapping {
    std::uint32_t base;
    std::uint32_t size;
    Peripheral* peripheral;
    int socket_index;
    Path path;
  };

  const Mapping* find(std::uint32_t address);
  void transact(tlm::tlm_command command, const Mapping& mapping, std::uint32_t address,
                std::uint32_t& data, unsigned size, Cycles now);

  Observer& observer_;
  tlm_utils::multi_passthrough_initiator_socket<Bus> socket_{"socket"};
  tlm::tlm_generic_payload payload_;
  std::vector<Mapping> mappings_;
  // What each of the addresses used lately was found to be.
  struct Found {
    std::uint32_t address = 0;
    const Mapping* mapping = nullptr;
  };
  std::array<Found, 256> found_{};
};

}  // namespace stepbench::sim
