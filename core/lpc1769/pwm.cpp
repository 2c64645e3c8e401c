#include "core/lpc1769/pwm.hpp"

#include <array>

#include "core/lpc1769/gpio.hpp"
#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/system.hpp"

namespace stepbench::core::pwm {
namespace {

constexpr std::uint32_t tcr = 0x4001'8004;
constexpr std::uint32_t mcr = 0x4001'8014;
constexpr std::uint32_t mr0 = 0x4001'8018;
constexpr std::uint32_t mr4 = 0x4001'8040;
constexpr std::uint32_t pcr = 0x4001'804C;
constexpr std::uint32_t ler = 0x4001'8050;

constexpr std::uint32_t tcr_counting_pwm = 1 | 8;
constexpr std::uint32_t mcr_reset_on_mr0 = 2;
constexpr std::uint32_t latch_all = 0x7F;

struct Route {
  std::uint8_t port;
  std::uint8_t bit;
  std::uint8_t channel;
  std::uint8_t function;
};

constexpr std::array<Route, 14> routes{{{2, 0, 1, 1},
                                        {2, 1, 2, 1},
                                        {2, 2, 3, 1},
                                        {2, 3, 4, 1},
                                        {2, 4, 5, 1},
                                        {2, 5, 6, 1},
                                        {1, 18, 1, 2},
                                        {1, 20, 2, 2},
                                        {1, 21, 3, 2},
                                        {1, 23, 4, 2},
                                        {1, 24, 5, 2},
                                        {1, 26, 6, 2},
                                        {3, 25, 2, 3},
                                        {3, 26, 3, 3}}};

// Returns the period that runs.
std::uint32_t ensure_running(std::uint32_t period_us) {
  if (seam::read(tcr) != tcr_counting_pwm) {
    seam::write(mr0, period_us * system::ticks_per_us);
    seam::write(ler, latch_all);
    seam::write(mcr, mcr_reset_on_mr0);
    seam::write(tcr, tcr_counting_pwm);
  }
  return seam::read(mr0);
}

}  // namespace

Channel open(settings::Pin pin, std::uint32_t period_us, Duty duty) {
  for (const Route& route : routes) {
    if (!gpio::connected(pin) || route.port != pin.port || route.bit != pin.bit) continue;
    const std::uint32_t number = route.channel;
    const Channel channel{number < 4 ? mr0 + 4 * number : mr4 + 4 * (number - 4),
                          ensure_running(period_us), gpio::inverted(pin)};
    write(channel, duty);
    seam::write(pcr, seam::read(pcr) | 1U << (8 + number));
    gpio::select_function(pin, route.function);
    return channel;
  }
  return {};
}

void write(const Channel& channel, Duty duty) {
  if (channel.match_address == 0) return;
  seam::write(channel.match_address,
              scaled(channel.period_ticks, channel.inverted ? full_duty - duty : duty));
  seam::write(ler, latch_all);
}

}  // namespace stepbench::core::pwm
