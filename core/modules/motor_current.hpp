// The drivers' currents, set through MCP4451 digipots at start-up and by M907.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/lpc1769/i2c.hpp"
#include "core/modules/module.hpp"

namespace stepbench::core::modules {

class MotorCurrent final : public Module {
 public:
  explicit MotorCurrent(const Context& context);

  // Holds every command back until the currents are set.
  Outcome handle(const Command& command, Reply& reply) override;
  Outcome resume(Reply& reply) override;
  void on_delay() override;

 private:
  struct Write {
    std::uint8_t address;
    std::uint8_t command;
    std::uint8_t value;
  };

  void add(std::size_t motor, float current_a);
  void send_next();
  bool busy() const { return count_ != 0; }

  std::array<Write, settings::motor_count + 4> writes_{};
  std::size_t count_ = 0;
  std::size_t sent_ = 0;
  std::uint32_t prepared_ = 0;  // a bit for each digipot
  std::uint32_t polls_ = 0;
  i2c::Transfer transfer_;
};

}  // namespace stepbench::core::modules
