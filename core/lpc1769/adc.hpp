// The analogue inputs, converted all the time in burst mode.
#pragma once

#include <cstdint>
#include <optional>

#include "core/link/settings_block.hpp"

namespace stepbench::core::adc {

inline constexpr std::uint32_t full_scale = 4095;

// The pin's channel, if it has one.
std::optional<unsigned> open(settings::Pin pin);

// The latest conversion.
std::uint32_t read(unsigned channel);

}  // namespace stepbench::core::adc
