// Reports as JUnit XML, which CI servers show as a list of tests.
#pragma once

#include <span>
#include <string>

#include "harness/report/report.hpp"

namespace stepbench::harness {

// One test case a report. It is well-formed whatever the names and messages hold.
std::string to_junit(std::span<const Report> reports);

}  // namespace stepbench::harness
