// The switches at the axes' ends: homing, limits and M119.
#pragma once

#include <array>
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
  // For a limit that is closed.
  bool is_hit(std::size_t index);

  const settings::Block& settings_;
  const motion::Stepper& stepper_;
  Supervisor& supervisor_;
  Homing homing_;
  std::uint32_t limits_ = 0;
  // A limit halts when it closes, and when the carriage goes on into it. So the machine can drive
  // off one that is closed.
  std::uint32_t closed_ = ~0U;
  std::uint32_t placed_ = 0;  // those that have a depth
  std::array<std::int32_t, 6>
      depths_{};  // the carriage's steps toward it, when it was found closed
};

}  // namespace stepbench::core::modules
