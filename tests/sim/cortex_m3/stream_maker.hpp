// Random streams of well-defined instructions.
#pragma once

#include <array>
#include <cstdint>
#include <random>
#include <vector>

#include "tests/sim/cortex_m3/forms.hpp"

namespace stepbench::test {

class StreamMaker {
 public:
  // It must hold the middle of the RAM. No stream changes it.
  static constexpr unsigned pointer_register = 11;

  explicit StreamMaker(std::uint64_t seed) : random_(seed) {}

  // Control never goes backwards, and leaves at the end.
  const std::vector<std::uint16_t>& make(std::uint32_t address);
  // Often one of those at which flags and shifts turn.
  std::uint32_t value();
  std::uint32_t below(std::uint32_t limit) { return random_() % limit; }

  // Without those that only make ready for another.
  std::uint64_t instructions_made() const { return made_; }

 private:
  using Fields = std::array<std::uint32_t, 128>;  // by letter

  // Each gives how many instructions it took, or 0 if that would be more than `room`.
  unsigned add_form(const Form& form, unsigned room);
  unsigned add_branch(unsigned room, bool in_it_block);
  void add_it_block();

  Fields choose_fields(const Form& form);
  std::uint32_t fill_in(std::string_view bits, Fields fields);
  unsigned any_register(bool low);
  void add(std::uint32_t instruction);
  void add_sum(unsigned d, unsigned n, std::uint32_t imm12);
  void add_filler();
  std::uint32_t here() const { return address_ + 2 * code_.size(); }

  std::mt19937_64 random_;
  std::vector<std::uint16_t> code_;
  std::uint32_t address_ = 0;
  std::uint64_t made_ = 0;
};

}  // namespace stepbench::test
