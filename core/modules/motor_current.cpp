#include "core/modules/motor_current.hpp"

#include <algorithm>
#include <cmath>

#include "core/lpc1769/delay.hpp"

namespace stepbench::core::modules {
namespace {

constexpr std::uint8_t first_digipot = 0x2C;
constexpr std::array<std::uint8_t, 4> wiper_commands{0x00, 0x10, 0x60, 0x70};
// These connect all terminals of a digipot's four resistors.
constexpr std::array<std::uint8_t, 2> terminal_commands{0x40, 0xA0};
constexpr float counts_per_ampere = 113.33F;
constexpr float most_current_a = 2;
// A bus that is held low must not hold up the machine for ever.
constexpr std::uint32_t most_polls = 50;

}  // namespace

MotorCurrent::MotorCurrent(const Context& context) {
  for (std::size_t motor = 0; motor < settings::motor_count; ++motor) {
    add(motor, context.settings.motors[motor].current_a);
  }
  send_next();
}

Outcome MotorCurrent::handle(const Command& command, Reply& reply) {
  if (busy()) return Outcome::blocked;
  if (!command.is('M', 907)) return Outcome::ignored;
  for (std::size_t motor = 0; motor < settings::motor_count; ++motor) {
    add(motor, command.get_float(motion::axis_letters[motor], -1));
  }
  send_next();
  return resume(reply);
}

Outcome MotorCurrent::resume(Reply& /*reply*/) {
  return busy() ? Outcome::queueing : Outcome::done;
}

void MotorCurrent::add(std::size_t motor, float current_a) {
  if (current_a < 0) return;
  if (prepared_ == 0) i2c::open();
  const std::size_t digipot = motor / wiper_commands.size();
  const auto address = static_cast<std::uint8_t>(first_digipot + digipot);
  if ((prepared_ >> digipot & 1) == 0) {
    for (const std::uint8_t command : terminal_commands)
      writes_[count_++] = {address, command, 0xFF};
    prepared_ |= 1U << digipot;
  }
  const float counts = std::ceil(counts_per_ampere * std::min(current_a, most_current_a));
  writes_[count_++] = {address, wiper_commands[motor % wiper_commands.size()],
                       static_cast<std::uint8_t>(counts)};
}

void MotorCurrent::send_next() {
  if (sent_ == count_) {
    sent_ = count_ = 0;
    return;
  }
  const Write& write = writes_[sent_++];
  i2c::begin(transfer_, write.address, write.command, write.value);
  polls_ = 0;
  delay::start(i2c::byte_us);
}

// A board with no digipot leaves the writes unanswered, which is no fault.
void MotorCurrent::on_delay() {
  if (!busy()) return;
  if (i2c::advance(transfer_) != i2c::Progress::busy || ++polls_ == most_polls) return send_next();
  delay::start(i2c::byte_us);
}

}  // namespace stepbench::core::modules
