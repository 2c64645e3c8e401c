// The switches at the axes' ends: homing, limits and M119.
#pragma once

#include <cstdint>

#include "core/modules/homing.hpp"
#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class Endstops final : public Module {
 public:
  explicit Endstops(const Context& context);

  Outcome handle(const Command& command, Reply& reply) override;
  Outcome resume(Reply& reply) override { return homing_.advance(reply); }
  void on_fast_clock() override;
  void after_halt() override { homing_.abandon(); }

 private:
  // Switch 2n is at the low end of axis n, and 2n + 1 at its high end.
  settings::Pin pin_of(std::size_t index) const;

  const settings::Block& settings_;
  Supervisor& supervisor_;
  Homing homing_;
  std::uint32_t limits_ = 0;
  // A limit halts when it closes, so that the machine can drive off one that is closed.
  std::uint32_t closed_ = ~0U;
};

}  // namespace stepbench::core::modules
