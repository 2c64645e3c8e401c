// The pins of a machine that are worth exporting, with names that any viewer accepts.
#pragma once

#include <string>
#include <vector>

#include "harness/config/machine.hpp"

namespace stepbench::harness {

struct ExportedPin {
  std::string name;  // X_step, X_dir, X_enable, X_min, fan, laser_on, kill
  Pin pin;
};

// Names are unique, and hold only ASCII letters, digits and underscores.
std::vector<ExportedPin> exported_pins(const Machine& machine);

}  // namespace stepbench::harness
