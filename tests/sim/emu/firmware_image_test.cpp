#include "sim/emu/firmware_image.hpp"

#include <gmock/gmock.h>

#include <random>

#include "harness/base/error.hpp"
#include "harness/base/paths.hpp"
#include "sim/emu/emu_target.hpp"
#include "tests/sim/assembler.hpp"

namespace stepbench::test {
namespace {

std::string our_firmware(const std::string& extension) {
  return read_file(harness::data_dir() / ("firmware/stepbench" + extension));
}

// Empty if the file is taken.
std::string refusal_of_firmware(const std::string& bytes) {
  const TempDir folder;
  try {
    sim::make_emu_target(harness::load_machine("mill"), folder.write("firmware", bytes));
  } catch (const harness::InputError& error) {
    return error.what();
  }
  return {};
}

std::string small_firmware(const std::string& first_word, const std::string& address, bool elf) {
  const TempDir folder;
  const auto file = assemble(folder,
                             ".word " + first_word +
                                 "; .rept 50; .word start; .endr\n"
                                 ".type start, %function; start: b start",
                             address);
  return read_file(elf ? file : to_bin(file));
}

TEST(FirmwareImage, AnElfFileAndItsBinGiveTheSameFlash) {
  const auto elf = sim::parse_firmware(our_firmware(".elf"), "elf");
  const auto bin = sim::parse_firmware(our_firmware(".bin"), "bin");
  EXPECT_EQ(elf.vector_table, 0x4000);
  EXPECT_EQ(bin.vector_table, 0x4000);
  EXPECT_TRUE(elf.flash == bin.flash);
  EXPECT_EQ(refusal_of_firmware(our_firmware(".bin")), "");
}

TEST(FirmwareImage, ABinIsPlacedWhereItWasLinked) {
  for (const std::uint32_t address : {0, 0x2000, 0x4000, 0x10000}) {
    const std::string bin =
        small_firmware("0x10008000", (std::ostringstream() << std::hex << address).str(), false);
    EXPECT_EQ(sim::parse_firmware(bin, "bin").vector_table, address);
  }
}

TEST(FirmwareImage, WhatIsNotForThisChipIsRefusedWithTheReason) {
  using testing::HasSubstr;
  EXPECT_THAT(refusal_of_firmware(""), HasSubstr("too few"));
  EXPECT_THAT(refusal_of_firmware(std::string(5000, 'G')), HasSubstr("no stack pointer"));
  EXPECT_THAT(refusal_of_firmware(":020000040000FA\n"), HasSubstr("Intel HEX"));
  EXPECT_THAT(refusal_of_firmware(read_file("/bin/true")), HasSubstr("not for 32-bit"));
  EXPECT_THAT(refusal_of_firmware(small_firmware("0x20005000", "0", false)),
              HasSubstr("0x20005000"));
  EXPECT_THAT(refusal_of_firmware(small_firmware("0x10008000", "0x08000000", false)),
              HasSubstr("reset vector"));
  EXPECT_THAT(refusal_of_firmware(small_firmware("0x10008000", "0x08000000", true)),
              HasSubstr("at 0x08000000"));
  EXPECT_THAT(refusal_of_firmware(our_firmware(".bin") + std::string(1 << 19, '\0')),
              HasSubstr("flash ends"));
}

void expect_cuts_to_be_noticed(const std::string& whole) {
  std::vector<std::size_t> sizes{20, 300, whole.size() - 64, whole.size() - 4};
  for (std::size_t tenths = 1; tenths < 10; ++tenths) sizes.push_back(whole.size() * tenths / 10);
  for (const std::size_t size : sizes) {
    EXPECT_THAT(refusal_of_firmware(whole.substr(0, size)), testing::HasSubstr("cut short"))
        << size << " of " << whole.size();
  }
}

TEST(FirmwareImage, OurFirmwareIsRefusedWhereverItIsCut) {
  expect_cuts_to_be_noticed(our_firmware(".elf"));
  expect_cuts_to_be_noticed(our_firmware(".bin"));
}

TEST(FirmwareImage, StockSmoothiewareIsRefusedWhereverItIsCut) {
  const auto stock = smoothie_bin();
  if (!stock) GTEST_SKIP() << "STEPBENCH_SMOOTHIE_BIN is not set";
  EXPECT_EQ(refusal_of_firmware(read_file(*stock)), "");
  expect_cuts_to_be_noticed(read_file(*stock));
}

TEST(FirmwareImage, ADamagedElfFileIsReadOrRefusedButDoesNoHarm) {
  const std::string whole = small_firmware("0x10008000", "0", true);
  std::mt19937 random(5);
  int refused = 0;
  for (int i = 0; i < 300; ++i) {
    std::string bytes = whole;
    // The headers are at both ends.
    for (int n = 0; n < 3; ++n)
      bytes[(bytes.size() - 500 + random() % 620) % bytes.size()] = random();
    try {
      EXPECT_THAT(sim::parse_firmware(bytes, "elf").symbols.describe(0xCC),
                  testing::StartsWith("0x"));
    } catch (const harness::InputError& /*error*/) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 0);
}

}  // namespace
}  // namespace stepbench::test
