// A spindle whose speed is a PWM duty, with a pin that switches it on.
#pragma once

#include "core/lpc1769/pwm.hpp"
#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class Spindle final : public Module, public queue::Owner {
 public:
  explicit Spindle(const Context& context);

  Outcome handle(const Command& command, Reply& reply) override;
  Start start(const queue::Record& record) override;
  void cut() override { drive(0); }
  void after_halt() override { turning_ = false; }

 private:
  Duty duty_at(float rpm) const;
  void drive(Duty duty);

  const settings::Spindle& config_;
  queue::Conveyor& conveyor_;
  bool has_laser_;
  pwm::Channel channel_;
  float per_rpm_;
  // As at the end of the queue.
  bool turning_ = false;
  float rpm_;
  // As at its front.
  Duty last_duty_;
};

}  // namespace stepbench::core::modules
