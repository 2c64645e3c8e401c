// The heaters' codes (M104, M109, M140, M190 or as configured; M105) and their pins.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "core/modules/heater.hpp"
#include "core/modules/module.hpp"
#include "core/modules/sigma_delta.hpp"

namespace stepbench::core::modules {

class Temperature final : public Module {
 public:
  explicit Temperature(const Context& context);

  Outcome handle(const Command& command, Reply& reply) override;
  Outcome resume(Reply& reply) override;
  void on_fast_clock() override;
  void on_clock() override;
  void cut() override;
  void after_halt() override;

 private:
  struct Loop {
    Heater heater;
    SigmaDelta output;
    unsigned channel = 0;
    bool awaited = false;
  };

  std::span<Loop> loops() { return std::span(loops_).first(count_); }
  Outcome report(Reply& reply);
  void apply(Loop& loop);

  queue::Conveyor& conveyor_;
  Supervisor& supervisor_;
  std::array<Loop, settings::max_heaters> loops_{};
  std::size_t count_ = 0;
  bool cut_ = false;  // and the targets not yet cleared
};

}  // namespace stepbench::core::modules
