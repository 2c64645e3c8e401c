#include "sim/emu/ssp.hpp"

namespace stepbench::sim {

namespace {
constexpr std::ptrdiff_t ssp_fifo_depth = 8;
}

void Ssp::reset(Cycles /*now*/) {
  cr0_ = cr1_ = cpsr_ = 0;
  frames_.clear();
}

std::uint32_t Ssp::status(Cycles now) const {
  const std::ptrdiff_t arrived =
      std::ranges::count_if(frames_, [now](const Frame& frame) { return frame.done_at <= now; });
  const std::ptrdiff_t on_their_way = std::ssize(frames_) - arrived;
  return (on_their_way <= 1 ? 1 : 0) | (on_their_way <= ssp_fifo_depth ? 2 : 0) |
         (arrived > 0 ? 4 : 0) | (arrived >= ssp_fifo_depth ? 8 : 0) | (on_their_way > 0 ? 16 : 0);
}

void Ssp::send(std::uint32_t value, Cycles now) {
  const bool enabled = (cr1_ & 2) != 0;
  if (!enabled || !clock_.running()) return;
  const unsigned bits = (cr0_ & 15) + 1;
  std::uint16_t received = 0;
  if (bits > 8) received = slave_(value >> 8 & 0xFF) << 8;
  received |= slave_(value & 0xFF);

  const Cycles start = frames_.empty() ? now : std::max(now, frames_.back().done_at);
  const Cycles length = clock_.time_of(bits * std::max(cpsr_, 2U) * ((cr0_ >> 8) + 1));
  if (std::ssize(frames_) > 2 * ssp_fifo_depth) frames_.pop_back();  // an overrun
  frames_.push_back({start + length, received});
}

std::uint32_t Ssp::read(std::uint32_t offset, Cycles now) {
  switch (offset) {
    case cr0: return cr0_;
    case cr1: return cr1_;
    case cpsr: return cpsr_;
    case sr: return status(now);
    case dr: {
      if (frames_.empty() || frames_.front().done_at > now) return 0;
      const std::uint16_t received = frames_.front().received;
      frames_.pop_front();
      return received;
    }
    default: return unmodelled(offset);
  }
}

void Ssp::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  switch (offset) {
    case cr0: cr0_ = value & 0xFFFF; break;
    case cr1: cr1_ = value & 15; break;
    case cpsr: cpsr_ = value & 0xFE; break;
    case dr: send(value, now); break;
    default: unmodelled(offset);
  }
}

}  // namespace stepbench::sim
