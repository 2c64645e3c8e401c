#include "hil/session/measured_profile.hpp"

#include <algorithm>
#include <cstring>

#include "harness/target/exception_name.hpp"

namespace stepbench::hil {

namespace meter = core::interrupt_meter;

void MeasuredProfile::add(std::span<const std::uint8_t> buffer) {
  meter::Figures figures;
  if (buffer.size() != sizeof figures) return;
  std::memcpy(&figures, buffer.data(), sizeof figures);
  if (figures.count > 0 && handlers_.size() <= meter::max_sources)
    handlers_[figures.exception] = figures;
}

harness::CpuProfile MeasuredProfile::profile(harness::Cycles length) const {
  harness::CpuProfile profile;
  for (const auto& [exception, figures] : handlers_) {
    const auto total = static_cast<double>(figures.total_cycles);
    // The bins are too wide to give a p99.
    harness::CycleSpread cycles{.min = static_cast<double>(figures.min_cycles),
                                .mean = total / figures.count,
                                .max = static_cast<double>(figures.max_cycles)};
    for (std::size_t bin = 0; bin < meter::bin_count; ++bin) {
      cycles.histogram.push_back({meter::bin_start(bin), figures.bins[bin]});
    }
    profile.timing = harness::Timing::measured;
    profile.interrupts.push_back({.name = harness::exception_name(exception),
                                  .count = figures.count,
                                  .load = std::min(1.0, total / static_cast<double>(length + 1)),
                                  .cycles = cycles});
  }
  return profile;
}

}  // namespace stepbench::hil
