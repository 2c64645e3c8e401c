// The yardstick of `stepbench benchmark`: what SystemC alone spends on an edge.
#pragma once

#include <cstdint>

namespace stepbench::sim {

// One method toggles one signal, with one timed event for each edge. Returns the edges that the
// signal made.
std::uint64_t run_bare_loop(std::uint64_t edges);

}  // namespace stepbench::sim
