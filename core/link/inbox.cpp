#include "core/link/inbox.hpp"

namespace stepbench::core::link {

bool Inbox::acts_at_once(char byte) {
  constexpr auto relaxed = std::memory_order_relaxed;
  const bool between_lines = last_byte_ == '\n' || last_byte_ == '\r';
  if (byte == wire::halt_byte && (between_lines || !sealed_.load(relaxed))) {
    halt_place_.store(raw_.pushed(), relaxed);
    halts_.store(halts_.load(relaxed) + 1, relaxed);
    held_.store(false, relaxed);
    last_byte_ = '\n';
    lost_ = false;
    listener_.on_realtime(Realtime::halt);
    return true;
  }
  if (byte == wire::status_byte) {
    listener_.on_realtime(Realtime::status);
    return true;
  }
  // Inside a line these two are text, as in `M117 Done!`.
  if (!between_lines || (byte != wire::hold_byte && byte != wire::resume_byte)) return false;
  held_.store(byte == wire::hold_byte, relaxed);
  listener_.on_realtime(byte == wire::hold_byte ? Realtime::hold : Realtime::resume);
  return true;
}

void Inbox::on_byte(char byte) {
  if (acts_at_once(byte)) return;
  const bool second_of_crlf = byte == '\n' && last_byte_ == '\r';
  last_byte_ = byte;
  if (second_of_crlf) return;

  if (raw_.room() < (lost_ ? 2U : 1U)) {
    lost_ = true;
    return;
  }
  if (lost_) raw_.push(gap);
  lost_ = false;
  const bool ends_line = byte == '\n' || byte == '\r';
  raw_.push(ends_line ? '\n' : byte);
  if (ends_line || raw_.size() == wire::receive_bytes / 2) listener_.on_link_activity();
}

std::optional<std::string_view> Inbox::arrival() {
  while (!arrived_ && !raw_.empty() && !halt_pending()) {
    const char byte = raw_.pop();
    if (byte == '\n') {
      arrived_ = true;
    } else if (arriving_size_ < arriving_.size()) {
      arriving_[arriving_size_++] = byte;
      in_comment_ = in_comment_ || byte == ';';
    } else if (!in_comment_ || byte == gap) {
      arriving_.back() = gap;
    }
  }
  if (!arrived_ || halt_pending()) return std::nullopt;
  return std::string_view(arriving_.data(), arriving_size_);
}

void Inbox::pass() {
  arriving_size_ = 0;
  arrived_ = false;
  in_comment_ = false;
}

void Inbox::keep(std::string_view line) {
  for (const char byte : line) kept_.push(byte);
  kept_.push('\n');
}

std::string_view Inbox::take() {
  std::size_t size = 0;
  for (char byte = kept_.pop(); byte != '\n'; byte = kept_.pop()) taken_[size++] = byte;
  return {taken_.data(), size};
}

void Inbox::drop_before_halt() {
  // In this order, a Ctrl-X that comes between the two stays pending.
  halts_handled_ = halts_.load(std::memory_order_relaxed);
  std::atomic_signal_fence(std::memory_order_seq_cst);
  const std::uint32_t place = halt_place_.load(std::memory_order_relaxed);
  if (place - raw_.popped() <= raw_.size()) raw_.skip_to(place);
  pass();
  drop_kept();
}

}  // namespace stepbench::core::link
