// A Smoothieboard in its machine, as a target: the chip, a CPU, the serial line and the plant.
#pragma once

#include <functional>
#include <memory>

#include "core/link/settings_block.hpp"
#include "harness/target/target.hpp"
#include "sim/lpc1769/cpu.hpp"

namespace stepbench::sim {

class Chip;

// Each board has a SystemC kernel of its own, so a process may build one after another.
class Board : public harness::Target {
 public:
  using CpuFactory = std::function<std::unique_ptr<Cpu>(Chip&)>;

  // `wiring` says what is on which pin. The host's end of the serial line runs at its baud rate.
  Board(const core::settings::Block& wiring, const CpuFactory& make_cpu);
  ~Board() override;

  Cycles now() const override;
  Cycles send(std::string_view bytes) override;
  void run_until(Cycles deadline, std::vector<harness::TimedByte>& received) override;

  void listen(harness::TargetListener& listener) override;
  bool gives_edges() const override { return true; }
  // On a thermistor's pin, high is an open sensor and low a shorted one. On a heater's, the
  // heater stays on or off whatever the firmware does.
  void set_pin(std::uint8_t port, std::uint8_t bit, bool level) override;
  void block_interrupts(Cycles length) override;
  void reset() override;
  harness::CpuProfile profile() const override;
  std::string whereabouts() const override;

  // What a multimeter, a thermometer or a ruler would show.
  double motor_current_a(std::size_t motor) const;
  double temperature_c(std::size_t heater);
  // Of the X, Y or Z carriage, or of a delta's tower, from where it stood at power-on.
  double travel_mm(std::size_t carriage) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace stepbench::sim
