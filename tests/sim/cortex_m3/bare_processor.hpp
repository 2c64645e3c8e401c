// A processor with no chip around it.
#pragma once

#include <memory>
#include <vector>

#include "sim/cortex_m3/processor.hpp"

namespace stepbench::test {

namespace m3 = sim::m3;

// Each of its registers reads as what was last written to any.
struct BareProcessor : m3::Peripherals {
  struct Write {
    std::uint32_t address;
    std::uint32_t value;
    m3::Clocks time;
  };

  std::uint32_t read(std::uint32_t /*address*/, unsigned /*width*/, m3::Clocks /*now*/) override {
    return writes.empty() ? 0 : writes.back().value;
  }
  void write(std::uint32_t address, unsigned /*width*/, std::uint32_t value,
             m3::Clocks now) override {
    writes.push_back({address, value, now});
  }

  std::vector<Write> writes;
  std::unique_ptr<m3::Processor> cpu = std::make_unique<m3::Processor>(*this);
  m3::State& state = cpu->state();
};

}  // namespace stepbench::test
