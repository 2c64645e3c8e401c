#include "sim/emu/sd_card.hpp"

#include <gtest/gtest.h>

#include <string>

namespace stepbench::test {
namespace {

// The host's side of the card's protocol.
struct CardHost {
  std::uint8_t next_other_than_filler() {
    std::uint8_t byte = 0xFF;
    for (int i = 0; i < 8 && byte == 0xFF; ++i) byte = card.exchange(0xFF);
    return byte;
  }
  std::uint8_t command(unsigned number, std::uint32_t argument) {
    card.exchange(0x40 | number);
    for (const int shift : {24, 16, 8, 0}) card.exchange(argument >> shift & 0xFF);
    card.exchange(0x95);
    return next_other_than_filler();
  }
  void start() {
    EXPECT_EQ(command(0, 0), 1);
    command(55, 0);
    EXPECT_EQ(command(41, 1U << 30), 0);
  }
  std::string sector(std::uint32_t number) {
    EXPECT_EQ(command(17, number), 0);
    EXPECT_EQ(next_other_than_filler(), 0xFE);
    std::string bytes;
    for (int i = 0; i < 512; ++i) bytes += static_cast<char>(card.exchange(0xFF));
    return bytes;
  }

  sim::SdCard card;
};

std::uint32_t half_word_in(const std::string& bytes, std::size_t at) {
  return static_cast<std::uint8_t>(bytes[at]) | static_cast<std::uint8_t>(bytes[at + 1]) << 8;
}

TEST(SdCard, AFileOfSeveralClustersCanBeReadByFollowingTheFat) {
  std::string content;
  for (int i = 0; i < 900; ++i) content += "key" + std::to_string(i) + " 1\n";
  CardHost host{sim::SdCard(sim::volume_with_file("config", content))};
  host.start();

  const std::string boot = host.sector(0);
  ASSERT_EQ(half_word_in(boot, 510), 0xAA55);
  const std::uint32_t fat = half_word_in(boot, 14);
  const std::uint32_t root = fat + boot[16] * half_word_in(boot, 22);
  const std::uint32_t data = root + half_word_in(boot, 17) / 16;
  EXPECT_GT((half_word_in(boot, 19) - data) / boot[13], 4085) << "or it would be FAT12";
  const std::string entry = host.sector(root);
  ASSERT_EQ(entry.substr(0, 11), "CONFIG     ");

  std::string read;
  for (std::uint32_t cluster = half_word_in(entry, 26); cluster < 0xFFF8;
       cluster = half_word_in(host.sector(fat), 2 * cluster)) {
    for (int i = 0; i < boot[13]; ++i) read += host.sector(data + (cluster - 2) * boot[13] + i);
  }
  EXPECT_EQ(read.substr(0, half_word_in(entry, 28)), content);
}

TEST(SdCard, KeepsWhatIsWrittenAndRefusesWhatItCannotDo) {
  CardHost host{sim::SdCard({})};
  EXPECT_EQ(host.command(17, 0), 5) << "it is still idle";
  host.start();
  ASSERT_EQ(host.command(24, 7), 0);
  host.card.exchange(0xFE);
  for (int i = 0; i < 514; ++i) host.card.exchange('A');
  EXPECT_EQ(host.next_other_than_filler() & 0x1F, 5);
  EXPECT_EQ(host.sector(7), std::string(512, 'A'));
  EXPECT_EQ(host.command(17, sim::FatVolume::sector_count), 0x40);
  EXPECT_EQ(host.command(2, 0), 4);
}

}  // namespace
}  // namespace stepbench::test
