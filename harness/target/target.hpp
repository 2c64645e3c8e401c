// What the bench runs a job on. A target takes bytes, and gives bytes and edges.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/link/probe.hpp"
#include "harness/base/time.hpp"
#include "harness/base/violation.hpp"
#include "harness/target/cpu_profile.hpp"

namespace stepbench::harness {

// The electrical levels of a GPIO port's 32 pins, inputs too, after at least one has changed.
// Each port's first edge, at time 0, gives its levels at power-on.
struct PortEdge {
  Cycles time;
  std::uint32_t levels;
  std::uint8_t port;
  std::uint32_t driven;  // the pins that are outputs; the others float or follow the outside
};

// A hardware PWM's duty was written. Its periods make no edges.
struct PwmChange {
  Cycles time;
  std::uint8_t port;
  std::uint8_t bit;
  double high_share;  // of the period, 0 to 1, electrical
  Cycles period;
};

// A word that our core wrote to its trace port. For plots and figures, never for a verdict.
struct ProbeWord {
  Cycles time;
  core::probe::Channel channel;
  std::uint32_t value;
};

// One run of an interrupt handler, given when it returns.
struct InterruptSpan {
  Cycles start;
  std::uint32_t length;     // with what pre-empted it
  std::uint16_t exception;  // 15 is SysTick, 16 + n is IRQ n
  std::uint8_t depth;       // 0 when it interrupted the main loop
};

struct TimedByte {
  Cycles time;  // the end of its stop bit
  char value;
};

// Edges and PWM changes come in time order, as one stream. Probes and interrupts are streams of
// their own. All up to now() has been given when run_until() returns.
class TargetListener {
 public:
  virtual ~TargetListener() = default;
  virtual void on_edges(std::span<const PortEdge> /*edges*/) {}
  virtual void on_pwm(const PwmChange& /*change*/) {}
  virtual void on_probes(std::span<const ProbeWord> /*words*/) {}
  // Only called if wants_interrupts(), which a target asks once.
  virtual void on_interrupts(std::span<const InterruptSpan> /*spans*/) {}
  virtual bool wants_interrupts() const { return false; }
  // What only the chip can see: missed_match, interrupt_overrun and cpu_fault. `count` adds up.
  virtual void on_violation(const Violation& /*violation*/) {}
  virtual void on_warning(const std::string& /*warning*/) {}
};

// A clock and a serial line: all that the streamer needs.
class Channel {
 public:
  virtual ~Channel() = default;
  virtual Cycles now() const = 0;
  // Puts bytes on the line, from now or behind those still on it. Returns when the last arrives.
  virtual Cycles send(std::string_view bytes) = 0;
  // Lets time pass up to `deadline`, or less if a line feed arrives from the device, and appends
  // what arrived. Throws RunError if the device is gone.
  virtual void run_until(Cycles deadline, std::vector<TimedByte>& received) = 0;
};

class Target : public Channel {
 public:
  // Before the first run_until(). The listener outlives the target's last call.
  virtual void listen(TargetListener& listener) = 0;
  // False for a real board, where there is nothing to judge but the firmware's word.
  virtual bool gives_edges() const = 0;

  // Faults, from now(). A target that cannot inject one throws RunError.
  virtual void set_pin(std::uint8_t port, std::uint8_t bit, bool level) = 0;
  virtual void block_interrupts(Cycles length) = 0;
  virtual void reset() = 0;

  virtual CpuProfile profile() const = 0;
  // Where the firmware is, for the message of a time-out; empty if that cannot be known.
  virtual std::string whereabouts() const { return {}; }
};

}  // namespace stepbench::harness
