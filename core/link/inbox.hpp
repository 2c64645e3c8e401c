// The way in: bytes from the UART interrupt become lines, which wait here for the machine.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "core/link/byte_ring.hpp"
#include "core/link/listener.hpp"
#include "core/link/wire.hpp"

namespace stepbench::core::link {

class Inbox {
 public:
  // Stands in a line where bytes are missing, so that the rest is never taken for the whole.
  static constexpr char gap = '\0';

  explicit Inbox(Listener& listener) : listener_(listener) {}

  // For the interrupt.
  void on_byte(char byte);
  void on_loss() { lost_ = true; }

  // The oldest line that has arrived, until pass() is called. It is looked at on arrival, so that
  // a bench command is answered even while the machine is busy with an earlier line.
  std::optional<std::string_view> arrival();
  void pass();

  bool can_keep(std::string_view line) const { return kept_.room() > line.size(); }
  void keep(std::string_view line);
  bool has_kept() const { return !kept_.empty(); }
  // The oldest line kept; valid until the next call.
  std::string_view take();
  void drop_kept() { kept_.skip_to(kept_.pushed()); }

  // Inside a sealed line, a Ctrl-X can only be a damaged byte, and is left for the seal to catch.
  void expect_sealed(bool sealed) { sealed_.store(sealed, std::memory_order_relaxed); }
  bool halt_pending() const { return halts_.load(std::memory_order_relaxed) != halts_handled_; }
  // Drops all that came before the last Ctrl-X.
  void drop_before_halt();
  // Whether the last of `!` and `~` was `!`.
  bool held() const { return held_.load(std::memory_order_relaxed); }

 private:
  using LineBuffer = std::array<char, wire::max_line_bytes>;

  bool acts_at_once(char byte);

  Listener& listener_;

  // The interrupt's.
  ByteRing<wire::receive_bytes> raw_;
  char last_byte_ = '\n';
  bool lost_ = false;
  std::atomic<bool> held_ = false;
  std::atomic<bool> sealed_ = false;
  std::atomic<std::uint32_t> halts_ = 0;
  std::atomic<std::uint32_t> halt_place_ = 0;

  // The event loop's.
  std::uint32_t halts_handled_ = 0;
  LineBuffer arriving_{};
  std::size_t arriving_size_ = 0;
  bool arrived_ = false;
  bool in_comment_ = false;
  ByteRing<wire::receive_bytes> kept_;
  LineBuffer taken_{};
};

}  // namespace stepbench::core::link
