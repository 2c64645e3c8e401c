#include "sim/lpc1769/peripheral.hpp"

#include <fmt/core.h>

#include <cstring>

namespace stepbench::sim {

namespace {
constexpr Clock cycles_in_ps = Clock::of(harness::cycles_per_second, 1'000'000'000'000);
}

sc_core::sc_time to_kernel_time(Cycles time) {
  return sc_core::sc_time::from_value(cycles_in_ps.time_of(time));
}

Cycles from_kernel_time(const sc_core::sc_time& time) { return cycles_in_ps.tick_at(time.value()); }

Peripheral::Peripheral(const sc_core::sc_module_name& name, Backplane& backplane)
    : sc_module(name), EventSource(backplane.agenda), backplane_(backplane) {
  socket.bind(*this);
}

void Peripheral::write_lanes(std::uint32_t offset, std::uint32_t value, std::uint32_t /*lanes*/,
                             Cycles now) {
  write(offset, value, now);
}

std::uint32_t Peripheral::unmodelled(std::uint32_t offset) {
  backplane_.observer.warn_once(fmt::format(
      "the register of {} at +0x{:X} is not modelled; it reads as 0", basename(), offset));
  return 0;
}

void Peripheral::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  const auto address = static_cast<std::uint32_t>(payload.get_address());
  const unsigned size = payload.get_data_length();
  if (size == 0 || address % 4 + size > 4) {
    return payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
  }
  const Cycles now = from_kernel_time(sc_core::sc_time_stamp() + delay);
  const std::uint32_t offset = address & ~3U;
  const unsigned shift = address % 4 * 8;
  std::uint32_t word = 0;
  if (payload.is_read()) {
    word = read(offset, now) >> shift;
    std::memcpy(payload.get_data_ptr(), &word, size);
  } else if (payload.is_write()) {
    std::memcpy(&word, payload.get_data_ptr(), size);
    if (size == 4) {
      write(offset, word, now);
    } else {
      write_lanes(offset, word << shift, ((1U << size * 8) - 1) << shift, now);
    }
  }
  payload.set_response_status(tlm::TLM_OK_RESPONSE);
}

tlm::tlm_sync_enum Peripheral::nb_transport_fw(tlm::tlm_generic_payload& payload,
                                               tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) {
  b_transport(payload, delay);
  return tlm::TLM_COMPLETED;
}

}  // namespace stepbench::sim
