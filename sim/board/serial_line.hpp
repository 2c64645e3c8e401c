// The host's transmitter: it sends bytes to the UART, one after another, at its own baud rate.
#pragma once

#include <cstdint>
#include <deque>
#include <string_view>

#include "sim/lpc1769/agenda.hpp"
#include "sim/lpc1769/uart.hpp"

namespace stepbench::sim {

class SerialLine final : public EventSource {
 public:
  SerialLine(Agenda& agenda, Uart& uart, std::uint32_t baud);

  // Returns when the last byte will have arrived.
  Cycles send(std::string_view bytes, Cycles now);

 private:
  void on_event(Cycles now) override;

  Uart& uart_;
  Clock byte_clock_;
  std::deque<char> waiting_;
  // Times count from the start of a burst, so that their rounding does not add up.
  Cycles burst_start_ = 0;
  std::uint64_t burst_bytes_ = 0;  // that have arrived
};

}  // namespace stepbench::sim
