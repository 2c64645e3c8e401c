// G123: a square wave on a pin, from its place in the motion on.
#pragma once

#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class Beeper final : public Module, public queue::Owner {
 public:
  explicit Beeper(const Context& context);

  Outcome handle(const Command& command, Reply& reply) override;
  Start start(const queue::Record& record) override;
  void on_timer() override;
  void cut() override { sound(0); }

 private:
  void sound(std::uint8_t tone_khz);

  queue::Conveyor& conveyor_;
  settings::Pin pin_;
  std::uint8_t tone_khz_ = 0;
  bool high_ = false;
};

}  // namespace stepbench::core::modules
