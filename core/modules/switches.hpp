// Fans, pumps and valves: outputs that the config ties to any G or M codes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/lpc1769/pwm.hpp"
#include "core/modules/module.hpp"
#include "core/modules/sigma_delta.hpp"

namespace stepbench::core::modules {

// Each switch has an owner's ID of its own.
class Switches final : public Module, public queue::Owner {
 public:
  explicit Switches(const Context& context);

  Outcome handle(const Command& command, Reply& reply) override;
  Start start(const queue::Record& record) override;
  void on_timer() override;
  void cut() override;
  void after_halt() override { next_ = 0; }

 private:
  struct Output {
    pwm::Channel hardware;
    SigmaDelta software;
  };

  queue::Packet packet_for(std::size_t index, const Command& command) const;
  void drive(std::size_t index, float duty);

  const std::array<settings::Switch, settings::max_switches>& configs_;
  queue::Conveyor& conveyor_;
  std::array<Output, settings::max_switches> outputs_{};
  std::size_t count_ = 0;
  std::size_t next_ = 0;       // where a command that found no room goes on
  std::uint32_t pulsing_ = 0;  // a bit for each switch that needs the timer
};

}  // namespace stepbench::core::modules
