// Where the program and its bundled files are.
#pragma once

#include <filesystem>

namespace stepbench::harness {

// The folder of the running program.
std::filesystem::path program_dir();

// Holds scenarios/ (with machines/ and drivers/) and firmware/ (stepbench.elf and stepbench.bin).
std::filesystem::path data_dir();

}  // namespace stepbench::harness
