// Gives addresses their names, from an ELF file's symbols and line tables.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "harness/target/cpu_profile.hpp"

namespace stepbench::sim {

class Symbols {
 public:
  // Knows no names, as for a .bin.
  Symbols() = default;
  // The bytes of a sound ELF file.
  explicit Symbols(std::string elf);

  // "0x00000412 in spin()+0x6, main.cpp:12", or as much of that as is known.
  std::string describe(std::uint32_t address) const;

  // Adds up the cycles of addresses by function, costliest first. Empty if it knows no names.
  std::vector<harness::FunctionCost> by_function(
      const std::map<std::uint32_t, std::uint64_t>& cycles) const;

 private:
  struct Function {
    std::uint32_t address;
    std::uint32_t size;
    std::string mangled_name;
  };

  const Function* function_at(std::uint32_t address) const;
  std::string source_line(std::uint32_t address) const;

  std::string elf_;
  std::vector<Function> functions_;  // by address
};

}  // namespace stepbench::sim
