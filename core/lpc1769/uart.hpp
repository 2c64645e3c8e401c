// UART0 on P0.2 and P0.3: 8 data bits, no parity, 1 stop bit.
#pragma once

#include <cstddef>
#include <cstdint>

namespace stepbench::core::uart {

inline constexpr std::size_t fifo_bytes = 16;

struct Status {
  bool received;    // read() has a byte
  bool lost;        // since the last status, a byte was overrun or badly framed
  bool fifo_empty;  // write() can take fifo_bytes
};

// It then interrupts for each byte received, so that a halt never waits in the FIFO, and when the
// transmit FIFO runs empty.
void open(std::uint32_t baud);
void acknowledge_interrupt();
void raise_interrupt();

Status status();
char read();
void write(char byte);

}  // namespace stepbench::core::uart
