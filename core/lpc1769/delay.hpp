// One delay at a time, on TIMER3, whose interrupt tells the event loop when it is over.
#pragma once

#include <cstdint>

#include "core/lpc1769/seam.hpp"
#include "core/lpc1769/timer.hpp"

namespace stepbench::core::delay {

inline constexpr timer::Unit unit = timer::Unit::timer3;

inline void start(std::uint32_t microseconds) { timer::run_once(unit, microseconds); }

// The timer stops itself at its match.
inline bool over() { return (seam::read(timer::address_of(unit, timer::Register::tcr)) & 1) == 0; }

}  // namespace stepbench::core::delay
