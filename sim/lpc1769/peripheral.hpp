// What all peripherals have in common: a TLM-2.0 target socket in front of 32-bit registers.
#pragma once

#include <cstdint>
#include <systemc>
#include <tlm>

#include "sim/lpc1769/agenda.hpp"
#include "sim/lpc1769/nvic.hpp"
#include "sim/lpc1769/observer.hpp"

namespace stepbench::sim {

// What the parts of one chip share. It is Chip::backplane().
struct Backplane {
  Agenda agenda;
  Nvic nvic;
  Observer observer;
  bool reset_requested = false;
};

// A cycle is 8,333.3 ps. These round so that a time survives the way there and back.
sc_core::sc_time to_kernel_time(Cycles time);
Cycles from_kernel_time(const sc_core::sc_time& time);

class Peripheral : public sc_core::sc_module,
                   public EventSource,
                   public tlm::tlm_fw_transport_if<> {
 public:
  tlm::tlm_target_socket<> socket{"socket"};

  Peripheral(const sc_core::sc_module_name& name, Backplane& backplane);

  // `offset` is a multiple of four. All events up to `now` have been run.
  virtual std::uint32_t read(std::uint32_t offset, Cycles now) = 0;
  virtual void write(std::uint32_t offset, std::uint32_t value, Cycles now) = 0;
  // A byte or half-word, already shifted to its `lanes`. By default it is a write of the word with
  // the other lanes 0.
  virtual void write_lanes(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
                           Cycles now);
  // At power-on and at each reset.
  virtual void reset(Cycles now) = 0;
  // For a peripheral on a clock, whenever its rate changes or PCONP stops it.
  virtual void set_clock(Clock /*clock*/, Cycles /*now*/) {}

 protected:
  // Warns, once for each register, and returns the 0 that such a register reads as.
  std::uint32_t unmodelled(std::uint32_t offset);

  Backplane& backplane_;

 private:
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) override;
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  // Registers have side effects, so there is neither a memory pointer nor a debug access.
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_dmi& /*dmi*/) override {
    return false;
  }
  unsigned transport_dbg(tlm::tlm_generic_payload& /*payload*/) override { return 0; }
};

}  // namespace stepbench::sim
