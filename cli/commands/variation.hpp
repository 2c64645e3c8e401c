// --vary: the values that a sweep gives to its keys.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cli/common/case.hpp"

namespace stepbench::cli {

inline constexpr std::size_t max_sweep_cases = 10'000;

struct Variation {
  std::string key;
  std::vector<std::string> values;
};

// Each is "KEY=A,B,C", where a value may be a range: "1..8" or "0.5..2:0.25". Throws InputError.
std::vector<Variation> parse_variations(const std::vector<std::string>& texts);

// Each case with every combination; the last key changes fastest. Throws InputError for too many.
std::vector<Case> combine(std::vector<Case> cases, const std::vector<Variation>& variations);

}  // namespace stepbench::cli
