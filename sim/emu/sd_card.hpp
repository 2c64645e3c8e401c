// An SDHC card in SPI mode.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "sim/emu/fat_volume.hpp"

namespace stepbench::sim {

// It reads and writes single blocks, and is never busy for long. What is written lasts for the run.
class SdCard {
 public:
  explicit SdCard(FatVolume volume) : volume_(std::move(volume)) {}

  // One byte each way, while the card is selected.
  std::uint8_t exchange(std::uint8_t byte);

 private:
  void take_command(unsigned command, std::uint32_t argument);
  void take_block();
  void reply(std::uint8_t status, std::initializer_list<std::uint8_t> more = {});
  void reply_with_data(std::span<const std::uint8_t> data);

  FatVolume volume_;
  std::vector<std::uint8_t> in_;
  std::deque<std::uint8_t> out_;
  bool idle_ = true;
  bool awaits_block_ = false;
  std::uint32_t sector_to_write_ = 0;
};

}  // namespace stepbench::sim
