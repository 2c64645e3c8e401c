// A stretch of a trace's pins as a Value Change Dump.
#pragma once

#include <filesystem>
#include <stop_token>

#include "harness/export/exports.hpp"

namespace stepbench::gui {

// STEP and DIR of each motor, and each tool as on or off. It reads the run by itself, so it may
// run in a thread. If it is stopped it leaves no file. Throws InputError and RunError.
void export_vcd(const std::filesystem::path& run_folder, harness::TimeWindow window,
                const std::filesystem::path& file, const std::stop_token& stop = {});

}  // namespace stepbench::gui
