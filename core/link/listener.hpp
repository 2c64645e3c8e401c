// What the link needs of the machine.
#pragma once

#include <array>
#include <cstdint>

#include "core/link/probe.hpp"
#include "core/link/settings_block.hpp"

namespace stepbench::core::link {

// The bytes that act out of band: Ctrl-X, `?`, `!` and `~`.
enum class Realtime : std::uint8_t { halt, status, hold, resume };

struct Telemetry {
  probe::State state;
  std::uint16_t queue_bytes;
  std::uint16_t queue_peak_bytes;
  std::uint16_t queue_moves;
  std::uint16_t queue_peak_moves;
  std::uint32_t underruns;
  std::array<std::int32_t, settings::motor_count> position_steps;  // from start or last homing
};

class Listener {
 public:
  // From the UART interrupt. After a halt, no line is taken until Link::abandon_input().
  virtual void on_realtime(Realtime command) = 0;
  // From the UART interrupt: service() or take_line() has something to do.
  virtual void on_link_activity() = 0;
  // From tick(): a bench host that promised to keep talking has gone silent.
  virtual void on_host_silent() = 0;
  virtual Telemetry telemetry() const = 0;

 protected:
  ~Listener() = default;
};

}  // namespace stepbench::core::link
