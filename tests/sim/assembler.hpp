// Builds small firmwares from assembly text, with the compiler that builds the core.
#pragma once

#include <stdexcept>
#include <string>

#include "tests/support/program.hpp"

namespace stepbench::test {

// `source` is placed from `address` on. Returns the path of the ELF file, in `folder`.
inline std::filesystem::path assemble(const TempDir& folder, const std::string& source,
                                      const std::string& address = "0") {
  folder.write("firmware.s", ".syntax unified\n.thumb\n" + source + "\n");
  const Outcome outcome = run_program(
      {"arm-none-eabi-gcc", "-mcpu=cortex-m3", "-g", "-nostdlib", "-Wl,-e,0",
       "-Wl,-Ttext=" + address, "-Wl,-Tbss=0x10000000", "firmware.s", "-o", "firmware.elf"},
      folder.path());
  if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
  return folder.path() / "firmware.elf";
}

// Returns the path of the .bin, beside the ELF file.
inline std::filesystem::path to_bin(const std::filesystem::path& elf) {
  std::filesystem::path bin = elf;
  bin.replace_extension(".bin");
  const Outcome outcome =
      run_program({"arm-none-eabi-objcopy", "-O", "binary", "-j", ".text", elf, bin});
  if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
  return bin;
}

}  // namespace stepbench::test
