#include "sim/emu/core_units.hpp"

namespace stepbench::sim {

void Mpu::reset(Cycles /*now*/) {
  ctrl_ = selected_ = 0;
  regions_ = {};
}

// From `rbar` on, the address and the attributes of the selected region alternate.
std::uint32_t Mpu::read(std::uint32_t offset, Cycles /*now*/) {
  if (offset == type) return regions_.size() << 8;
  if (offset == ctrl) return ctrl_;
  if (offset == rnr) return selected_;
  const Region& region = regions_[selected_];
  return (offset - rbar) % 8 == 0 ? region.address | selected_ : region.attributes;
}

void Mpu::write(std::uint32_t offset, std::uint32_t value, Cycles /*now*/) {
  constexpr std::uint32_t names_region = 0x10;
  const bool is_address = offset >= rbar && (offset - rbar) % 8 == 0;
  if (offset == rnr || (is_address && (value & names_region) != 0))
    selected_ = value % regions_.size();
  if (offset == ctrl) ctrl_ = value & 7;
  if (is_address) {
    regions_[selected_].address = value & ~0x1FU;
  } else if (offset > rbar) {
    regions_[selected_].attributes = value;
  }
  if (!is_address) look_for_guards();
}

void Mpu::look_for_guards() {
  if (ctrl_ % 2 == 0) return;
  for (const Region& region : regions_) {
    if (region.attributes % 2 == 0) continue;
    const bool forbids_all = (region.attributes >> 24 & 7) == 0;
    const std::uint32_t end = region.address + (2U << (region.attributes >> 1 & 31));
    if (forbids_all && take_guard_(end)) continue;
    backplane_.observer.warn_once(
        "the MPU's regions are not enforced, but for a guard under the stack");
  }
}

}  // namespace stepbench::sim
