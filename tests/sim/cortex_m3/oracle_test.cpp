// STEPBENCH_ORACLE_INSTRUCTIONS and STEPBENCH_ORACLE_SEED make a longer or another run.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <cstring>

#include "tests/sim/cortex_m3/bare_processor.hpp"
#include "tests/sim/cortex_m3/stream_maker.hpp"
#include "tests/sim/cortex_m3/unicorn.hpp"

namespace stepbench::test {
namespace {

constexpr std::uint32_t literal_reach = 0x2000;
constexpr std::uint16_t bkpt = 0xBE00;

std::uint64_t from_environment(const char* name, std::uint64_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoull(text) : otherwise;
}

// Both CPUs, which share the flash and each have a RAM.
struct Pair {
  Pair(StreamMaker& maker, std::uint32_t base) : ram_base(base) {
    auto& flash = ours.state.memory.flash;
    for (std::size_t i = 0; i < flash.size(); i += 4) put(&flash[i], maker.value());
    for (std::size_t i = 0; i < m3::ram_size; i += 4) put(&their_ram[i], maker.value());
    std::ranges::copy(their_ram, our_ram().begin());
    theirs.map(0, flash, UC_PROT_READ | UC_PROT_EXEC);
    theirs.map(ram_base, their_ram, UC_PROT_READ | UC_PROT_WRITE);
    ours.state.memory.accelerator.set_access_clocks(5);
    ours.state.set_apsr(theirs.get(UC_ARM_REG_XPSR));
    set(StreamMaker::pointer_register, ram_base + m3::ram_size / 2);
    set(m3::sp, ram_base + m3::ram_size / 2);
  }

  static void put(std::uint8_t* bytes, std::uint32_t word) { std::memcpy(bytes, &word, 4); }
  std::span<std::uint8_t> our_ram() { return ours.state.memory.from(ram_base); }

  void set(unsigned number, std::uint32_t value) {
    ours.state.r.at(number) = value;
    theirs.set(Unicorn::core_register(number), value);
  }

  std::string differences() {
    std::string text;
    const auto compare = [&text](auto name, std::uint32_t our, std::uint32_t their) {
      if (our != their) text += fmt::format("r{} is {:08X}, not {:08X}; ", name, our, their);
    };
    for (unsigned i = 0; i < 16; ++i)
      compare(i, ours.state.r[i], theirs.get(Unicorn::core_register(i)));
    compare("APSR", ours.state.apsr(), theirs.get(UC_ARM_REG_XPSR) & 0xF800'0000);
    if (std::memcmp(our_ram().data(), their_ram.data(), m3::ram_size) != 0)
      text += "the RAM differs";
    return text;
  }

  std::uint32_t ram_base;
  BareProcessor ours;
  std::vector<std::uint8_t> their_ram = std::vector<std::uint8_t>(m3::ram_size);
  Unicorn theirs;
};

std::string listing(const std::vector<std::uint16_t>& code) {
  std::string text;
  for (const std::uint16_t half : code) text += fmt::format(" {:04X}", half);
  return text;
}

TEST(Oracle, RandomStreamsLeaveTheSameRegistersFlagsAndMemoryAsInUnicorn) {
  const std::uint64_t wanted = from_environment("STEPBENCH_ORACLE_INSTRUCTIONS", 1'000'000);
  StreamMaker maker(from_environment("STEPBENCH_ORACLE_SEED", 1));
  // The two RAMs take different ways through our loads and stores.
  for (bool local = true; maker.instructions_made() < wanted; local = !local) {
    Pair pair(maker, local ? m3::local_ram_base : m3::ahb_ram_base);
    m3::Processor& cpu = *pair.ours.cpu;
    // No address is used twice, so neither CPU has to forget what it has translated.
    for (std::uint32_t address = literal_reach; address < m3::flash_size - 2 * literal_reach;) {
      const std::vector<std::uint16_t>& code = maker.make(address);
      const std::uint32_t end = address + 2 * code.size();
      std::memcpy(&pair.ours.state.memory.flash[address], code.data(), end - address);
      std::memcpy(&pair.ours.state.memory.flash[end], &bkpt, 2);
      for (const unsigned i : {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14})
        pair.set(i, maker.value());

      cpu.jump_to(address);
      m3::Stop stop = m3::Stop::deadline;
      const m3::Clocks slice = 1 + maker.below(200);  // pausing must change nothing
      while (stop == m3::Stop::deadline) stop = cpu.run(cpu.now() + slice);
      const uc_err error = uc_emu_start(pair.theirs.engine(), address + 1, end, 0, 0);

      ASSERT_EQ(error, UC_ERR_OK) << "at " << std::hex << address << ':' << listing(code);
      ASSERT_EQ(stop, m3::Stop::breakpoint) << listing(code);
      ASSERT_EQ(pair.differences(), "") << "at " << std::hex << address << ':' << listing(code);
      address = end + 2;
    }
  }
  fmt::print("{} random instructions agreed\n", maker.instructions_made());
}

TEST(Oracle, BranchesOfAnyReachLandWhereUnicornsDo) {
  struct Branch {
    std::uint32_t fixed;
    std::uint32_t free;
  };
  // B<c>, B, CBZ and CBNZ; then B<c>.W, B.W and BL.
  constexpr std::array<Branch, 5> branches{{{0xD000'0000, 0x07FF'0000},
                                            {0xE000'0000, 0x07FF'0000},
                                            {0xB100'0000, 0x0AFF'0000},
                                            {0xF000'8000, 0x05FF'2FFF},
                                            {0xF000'9000, 0x07FF'6FFF}}};
  StreamMaker maker(2);
  Pair pair(maker, m3::local_ram_base);
  for (std::uint32_t address = 0x1000; address < 0x4000; address += 6) {
    const Branch& branch = branches.at(maker.below(branches.size()));
    const std::uint32_t word = branch.fixed | (maker.below(~0U) & branch.free);
    Pair::put(&pair.ours.state.memory.flash[address], std::rotl(word, 16));
    pair.ours.cpu->flash_changed();
    pair.ours.cpu->jump_to(address);
    pair.ours.cpu->run(0);
    // Unicorn fails to fetch from most of these places, but has set the PC by then.
    uc_ctl_remove_cache(pair.theirs.engine(), std::uint64_t{address}, std::uint64_t{address} + 4);
    uc_emu_start(pair.theirs.engine(), address + 1, 0, 0, 1);
    ASSERT_EQ(pair.differences(), "") << std::hex << word << " at " << address;
  }
}

}  // namespace
}  // namespace stepbench::test
