#include "core/lpc1769/adc.hpp"

#include <array>

#include "core/lpc1769/gpio.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/system.hpp"

namespace stepbench::core::adc {
namespace {

constexpr std::uint32_t adcr = 0x4003'4000;
constexpr std::uint32_t adinten = 0x4003'400C;
constexpr std::uint32_t addr0 = 0x4003'4010;

constexpr std::uint32_t slowest_burst = 0xFF << 8 | 1 << 16 | 1 << 21;

struct Input {
  std::uint8_t port;
  std::uint8_t bit;
  std::uint8_t function;
};

constexpr std::array<Input, 8> inputs{
    {{0, 23, 1}, {0, 24, 1}, {0, 25, 1}, {0, 26, 1}, {1, 30, 3}, {1, 31, 3}, {0, 3, 2}, {0, 2, 2}}};

}  // namespace

std::optional<unsigned> open(settings::Pin pin) {
  for (unsigned channel = 0; channel < inputs.size(); ++channel) {
    const Input& input = inputs[channel];
    if (!gpio::connected(pin) || input.port != pin.port || input.bit != pin.bit) continue;
    system::power(system::Peripheral::adc);
    pin.pull = settings::Pin::no_pull;
    gpio::select_function(pin, input.function);
    seam::write(adinten, 0);
    seam::write(adcr, (seam::read(adcr) & 0xFF) | 1U << channel | slowest_burst);
    return channel;
  }
  return std::nullopt;
}

std::uint32_t read(unsigned channel) { return seam::read(addr0 + 4 * channel) >> 4 & full_scale; }

}  // namespace stepbench::core::adc
