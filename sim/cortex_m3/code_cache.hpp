// Code that has been decoded, in blocks, and the time spent in each.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "sim/cortex_m3/op.hpp"

namespace stepbench::sim::m3 {

// Runs from its address up to a branch that is always taken. Blocks may overlap.
struct Block {
  std::vector<Op> ops;
  Clocks spent = 0;
  std::uint32_t address = 0;
  std::uint32_t entry_clocks = 0;
  std::vector<std::uint8_t> source;  // only of code in RAM, which may be overwritten
};

class CodeCache {
 public:
  explicit CodeCache(Memory& memory) : memory_(memory) {}

  Block& at(std::uint32_t address) {
    if (address < flash_size) [[likely]] {
      if (Block* block = in_flash_[address / 2]) [[likely]]
        return *block;
    }
    return find_or_decode(address, 0);
  }
  Block& find_or_decode(std::uint32_t address, std::uint8_t it_state);

  // For when the flash has changed.
  void clear();

  // By the address at which blocks start. A block is nearly always within one function.
  std::map<std::uint32_t, Clocks> clocks_spent() const;

 private:
  Memory& memory_;
  std::vector<Block*> in_flash_ = std::vector<Block*>(flash_size / 2);
  std::unordered_map<std::uint64_t, Block> blocks_;
  std::map<std::uint32_t, Clocks> spent_before_clear_;
};

}  // namespace stepbench::sim::m3
