// The interrupt times that our core has measured for itself.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "core/lpc1769/interrupt_meter.hpp"
#include "harness/target/cpu_profile.hpp"

namespace stepbench::hil {

class MeasuredProfile {
 public:
  // One handler's figures, as the firmware sends them. What cannot be that is passed over.
  void add(std::span<const std::uint8_t> buffer);
  // `length` is how long the meter ran. With no figures, all of the profile is empty.
  harness::CpuProfile profile(harness::Cycles length) const;

 private:
  std::map<std::uint32_t, core::interrupt_meter::Figures> handlers_;
};

}  // namespace stepbench::hil
