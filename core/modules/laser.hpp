// A laser on PWM1. Each burning move carries its power, which then follows the true speed.
#pragma once

#include <cstdint>

#include "core/lpc1769/pwm.hpp"
#include "core/modules/module.hpp"
#include "core/motion/segment.hpp"

namespace stepbench::core::modules {

class Laser final : public Module,
                    public queue::Owner,
                    public motion::Tool,
                    public motion::Stepper::SpeedListener {
 public:
  explicit Laser(const Context& context);

  Outcome handle(const Command& command, Reply& reply) override;
  void cut() override;
  void after_halt() override { level_ = 0; }

  queue::Packet follow(const motion::Segment& segment) const override;

  Start start(const queue::Record& record) override;
  void attach(const queue::Record& record) override;
  void detach() override { set_power(0, false); }

  void on_speed(Duty share) override;

 private:
  void set_level(float share);
  void set_power(std::uint8_t level, bool scaled);
  void shine(Duty share);

  const settings::Laser& config_;
  queue::Conveyor& conveyor_;
  bool has_spindle_;
  pwm::Channel channel_;
  Duty least_;
  Duty span_;
  std::uint8_t level_ = 0;  // for the moves to come

  // Of the step interrupt.
  bool armed_ = true;
  bool scaled_ = false;
  Duty power_ = 0;
  Duty duty_ = 0;
};

}  // namespace stepbench::core::modules
