// What a stepper driver demands of its inputs: the limits that the checker enforces.
#pragma once

#include <string>
#include <vector>

namespace stepbench::harness {

enum class ActiveEdge { rising, falling };

// A figure of 0 is unknown: its rule then fires only on what no driver could take.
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

// The names that `driver.model` and `--driver` take, sorted.
std::vector<std::string> builtin_drivers();

// Throws InputError, which suggests the nearest name.
Driver load_driver(const std::string& model);

}  // namespace stepbench::harness
