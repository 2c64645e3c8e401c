// From what a run showed, and what its scenario expects, to pass or fail.
#pragma once

#include "harness/report/report.hpp"

namespace stepbench::harness {

struct Expect;

// Throws InputError for a demand on a key that no report has.
void check_expectations(const Expect& expect);

// Adds a line to report.expectations for each demand, and sets the verdict. A report with an error
// has the verdict `error`, unless the scenario expects that error. Call it once.
void give_verdict(Report& report, const Expect& expect);

}  // namespace stepbench::harness
