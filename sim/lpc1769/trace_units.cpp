#include "sim/lpc1769/trace_units.hpp"

namespace stepbench::sim {

void Dwt::reset(Cycles /*now*/) {
  demcr_ = 0;
  words_ = {};
}

void Dwt::set_clock(Clock clock, Cycles now) {
  catch_up(now);
  clock_ = clock;
  tick_ = clock_.tick_at(now);
}

void Dwt::set_demcr(std::uint32_t value, Cycles now) {
  catch_up(now);
  demcr_ = value;
}

void Dwt::catch_up(Cycles now) {
  const std::uint64_t tick = clock_.tick_at(now);
  if ((demcr_ >> 24 & words_[ctrl / 4] & 1) != 0) words_[cyccnt / 4] += tick - tick_;
  tick_ = tick;
}

std::uint32_t Dwt::read(std::uint32_t offset, Cycles now) {
  constexpr std::uint32_t four_comparators = 4U << 28;
  catch_up(now);
  return words_[offset / 4] | (offset == ctrl ? four_comparators : 0);
}

void Dwt::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  catch_up(now);
  words_[offset / 4] = offset == ctrl ? value & 0x0FFF'FFFF : value;
}

void Itm::reset(Cycles /*now*/) { registers_ = {{ter, ~0U}, {tpr, 0}, {tcr, 1}, {lar, 0}}; }

std::uint32_t Itm::read(std::uint32_t offset, Cycles /*now*/) {
  if (offset < stimulus_size) return 1;  // there is always room
  return registers_.contains(offset) ? registers_[offset] : unmodelled(offset);
}

void Itm::write(std::uint32_t offset, std::uint32_t value, Cycles now) {
  if (offset < stimulus_size) {
    backplane_.observer.probe({now, static_cast<core::probe::Channel>(offset / 4), value});
  } else if (registers_.contains(offset)) {
    registers_[offset] = value;
  } else {
    unmodelled(offset);
  }
}

}  // namespace stepbench::sim
