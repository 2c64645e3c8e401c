#include "sim/board/serial_line.hpp"

#include <algorithm>

namespace stepbench::sim {

SerialLine::SerialLine(Agenda& agenda, Uart& uart, std::uint32_t baud)
    : EventSource(agenda),
      uart_(uart),
      byte_clock_(Clock::of_hz(std::max(baud, 1U)).divided_by(10)) {}

Cycles SerialLine::send(std::string_view bytes, Cycles now) {
  if (waiting_.empty()) {
    if (bytes.empty()) return now;
    burst_start_ = now;
    burst_bytes_ = 0;
    schedule(now + byte_clock_.time_of(1));
  }
  waiting_.insert(waiting_.end(), bytes.begin(), bytes.end());
  return burst_start_ + byte_clock_.time_of(burst_bytes_ + waiting_.size());
}

void SerialLine::on_event(Cycles now) {
  const char byte = waiting_.front();
  waiting_.pop_front();
  ++burst_bytes_;
  if (!waiting_.empty()) schedule(burst_start_ + byte_clock_.time_of(burst_bytes_ + 1));
  uart_.receive(byte, now);
}

}  // namespace stepbench::sim
