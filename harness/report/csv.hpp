// Figures as comma-separated values.
#pragma once

#include <span>
#include <string>

#include "harness/report/figures.hpp"

namespace stepbench::harness {

// One line. Null is an empty cell. Text that a spreadsheet would take for a formula gets an
// apostrophe in front.
std::string csv_row(std::span<const Figure> cells);

}  // namespace stepbench::harness
