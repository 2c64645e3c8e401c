// What a stepper driver demands of its inputs: the limits that the checker enforces.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace stepbench::harness {

enum class ActiveEdge { rising, falling };

// A figure of 0 is unknown: its rule cannot fire, though the least time is still reported.
struct Driver {
  std::string model;  // "a4988"
  double step_high_ns = 0;
  double step_low_ns = 0;
  double dir_setup_ns = 0;
  double dir_hold_ns = 0;
  double enable_setup_ns = 0;
  ActiveEdge active_edge = ActiveEdge::rising;  // electrical

  std::string description;
  std::vector<std::string> sources;  // a line for each figure, on how well it is known
};

struct DriverFigure {
  std::string_view key;
  double Driver::*member;
};

inline constexpr std::array<DriverFigure, 5> driver_figures{{
    {"step_high_ns", &Driver::step_high_ns},
    {"step_low_ns", &Driver::step_low_ns},
    {"dir_setup_ns", &Driver::dir_setup_ns},
    {"dir_hold_ns", &Driver::dir_hold_ns},
    {"enable_setup_ns", &Driver::enable_setup_ns},
}};
inline constexpr double max_driver_ns = 100e6;

// The names that `driver.model` and `--driver` take, sorted.
std::vector<std::string> builtin_drivers();

// A built-in name, or the path of a .driver file. Throws InputError, which suggests the nearest
// name.
Driver load_driver(const std::string& model);

}  // namespace stepbench::harness
