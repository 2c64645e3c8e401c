#include "sim/emu/sd_card.hpp"

#include <algorithm>

namespace stepbench::sim {

namespace {

enum CardCommand : unsigned {
  go_idle_state = 0,
  send_op_cond = 1,
  send_if_cond = 8,
  send_csd = 9,
  send_cid = 10,
  send_status = 13,
  set_blocklen = 16,
  read_single_block = 17,
  write_block = 24,
  sd_send_op_cond = 41,
  app_cmd = 55,
  read_ocr = 58,
  crc_on_off = 59,
};

constexpr std::uint8_t filler = 0xFF;
constexpr std::uint8_t data_token = 0xFE;
constexpr std::uint8_t illegal_command = 0x04;
constexpr std::uint8_t parameter_error = 0x40;

std::uint16_t crc16_of(std::span<const std::uint8_t> data) {
  std::uint16_t crc = 0;
  for (const std::uint8_t byte : data) {
    crc ^= byte << 8;
    for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ (crc >= 0x8000 ? 0x1021 : 0);
  }
  return crc;
}

}  // namespace

std::uint8_t SdCard::exchange(std::uint8_t byte) {
  std::uint8_t answer = filler;
  if (!out_.empty()) {
    answer = out_.front();
    out_.pop_front();
  }
  const bool starts = awaits_block_ ? byte == data_token : byte >> 6 == 1;
  if (starts || !in_.empty()) in_.push_back(byte);

  if (awaits_block_ && in_.size() == 1 + FatVolume::sector_bytes + 2) {
    take_block();
    in_.clear();
  } else if (!awaits_block_ && in_.size() == 6) {
    take_command(in_[0] & 0x3F, std::uint32_t{in_[1]} << 24 | in_[2] << 16 | in_[3] << 8 | in_[4]);
    in_.clear();
  }
  return answer;
}

void SdCard::reply(std::uint8_t status, std::initializer_list<std::uint8_t> more) {
  out_ = {filler, static_cast<std::uint8_t>(status | (idle_ ? 1 : 0))};
  out_.insert(out_.end(), more);
}

void SdCard::reply_with_data(std::span<const std::uint8_t> data) {
  reply(0, {filler, filler, data_token});
  out_.insert(out_.end(), data.begin(), data.end());
  const std::uint16_t crc = crc16_of(data);
  out_.push_back(crc >> 8);
  out_.push_back(crc & 0xFF);
}

void SdCard::take_command(unsigned command, std::uint32_t argument) {
  constexpr std::uint8_t size_code = FatVolume::sector_count / 1024 - 1;
  static constexpr std::array<std::uint8_t, 16> csd{0x40, 0x0E,      0,    0x32, 0x5B, 0x59, 0, 0,
                                                    0,    size_code, 0x7F, 0x80, 0x0A, 0x40, 0, 1};
  const bool addresses_block = command == read_single_block || command == write_block;
  if (addresses_block && idle_) return reply(illegal_command);
  if (addresses_block && argument >= FatVolume::sector_count) return reply(parameter_error);

  if (command == go_idle_state) idle_ = true;
  if (command == send_op_cond || command == sd_send_op_cond) idle_ = false;
  switch (command) {
    case send_if_cond: return reply(0, {0, 0, 1, static_cast<std::uint8_t>(argument)});
    case send_csd: return reply_with_data(csd);
    case send_cid: return reply_with_data(std::array<std::uint8_t, 16>{});
    case send_status: return reply(0, {0});
    case read_ocr: return reply(0, {0xC0, 0xFF, 0x80, 0});  // ready, high capacity, 2.7 to 3.6 V
    case read_single_block: return reply_with_data(volume_.sectors[argument]);
    case write_block:
      awaits_block_ = true;
      sector_to_write_ = argument;
      return reply(0);
    case go_idle_state:
    case send_op_cond:
    case sd_send_op_cond:
    case set_blocklen:
    case app_cmd:
    case crc_on_off: return reply(0);
    default: return reply(illegal_command);
  }
}

void SdCard::take_block() {
  constexpr std::uint8_t accepted = 0xE5;
  constexpr std::uint8_t busy = 0;
  std::copy_n(in_.begin() + 1, FatVolume::sector_bytes, volume_.sectors[sector_to_write_].begin());
  awaits_block_ = false;
  out_ = {accepted, busy};
}

}  // namespace stepbench::sim
