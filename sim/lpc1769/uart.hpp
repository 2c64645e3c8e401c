// UART0: two FIFOs of 16 bytes, and the time that each byte takes on the line.
#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "sim/lpc1769/peripheral.hpp"
#include "sim/lpc1769/pin_connect.hpp"

namespace stepbench::sim {

class Uart final : public Peripheral {
 public:
  enum Register : std::uint32_t {
    data = 0x00,
    ier = 0x04,
    iir_fcr = 0x08,
    lcr = 0x0C,
    lsr = 0x14,
    scr = 0x1C,
    fdr = 0x28,
    ter = 0x30,
  };

  Uart(const sc_core::sc_module_name& name, Backplane& backplane, const PinConnect& pins);

  std::uint32_t read(std::uint32_t offset, Cycles now) override;
  void write(std::uint32_t offset, std::uint32_t value, Cycles now) override;
  void reset(Cycles now) override;
  void set_clock(Clock clock, Cycles now) override;

  // The other end of the line. Both calls come at the end of a byte's stop bit. Nothing gets across
  // while the two rates are too far apart.
  void connect(std::uint32_t baud, std::function<void(char, Cycles)> on_transmitted);
  void receive(char byte, Cycles now);

 private:
  class Fifo {
   public:
    static constexpr unsigned depth = 16;

    unsigned size() const { return pushed_ - popped_; }
    bool empty() const { return pushed_ == popped_; }
    void push(char byte) { bytes_[pushed_++ % depth] = byte; }
    char pop() { return bytes_[popped_++ % depth]; }
    void clear() { popped_ = pushed_; }

   private:
    std::array<char, depth> bytes_{};
    unsigned pushed_ = 0;
    unsigned popped_ = 0;
  };

  struct State {
    std::uint32_t divisor = 1;
    std::uint32_t fraction = 0x10;
    std::uint32_t line_control = 0;
    std::uint32_t enabled_interrupts = 0;
    std::uint32_t fifo_control = 0;
    std::uint32_t trigger_level = 1;
    std::uint32_t scratch = 0;
    std::uint32_t errors = 0;
    bool transmit_enabled = true;
    bool timed_out = false;
    bool emptied = false;        // the THRE interrupt
    bool emptied_later = false;  // it follows the byte that is going out
    char shifting = 0;
  };

  void on_event(Cycles now) override;
  void set_rate();
  [[gnu::cold]] void note_garbled_byte();
  void start_transmission(Cycles now, bool from_idle);
  void restart_timeout(Cycles now);
  std::uint32_t take_received(Cycles now);
  std::uint32_t line_status() const;
  std::uint32_t interrupt_id() const;
  void update_line(Cycles now);
  bool divisor_latched() const { return (state_.line_control & 0x80) != 0; }
  bool transmitting() const { return scheduled() != never; }

  const PinConnect& pins_;
  Alarm timeout_;
  State state_;
  Fifo received_;
  Fifo to_send_;
  Clock clock_;
  Cycles byte_time_ = never;
  double baud_ = 0;
  std::uint32_t peer_baud_ = 0;
  bool rates_agree_ = false;
  std::function<void(char, Cycles)> on_transmitted_;
};

}  // namespace stepbench::sim
