#include "sim/cortex_m3/code_cache.hpp"

#include <algorithm>

#include "sim/cortex_m3/encoding.hpp"

namespace stepbench::sim::m3 {

namespace {

constexpr unsigned usual_block_limit = 48;  // instructions; an IT block is never cut

bool never_falls_through(const Instruction& instruction) {
  switch (instruction.kind) {
    case Kind::branch: return instruction.condition == always;
    case Kind::load: return instruction.d == pc;
    case Kind::load_multiple: return Bits{instruction.imm}[pc];
    case Kind::undefined:
    case Kind::breakpoint:
    case Kind::call:
    case Kind::branch_exchange:
    case Kind::call_exchange:
    case Kind::branch_to_sum:
    case Kind::table_branch:
    case Kind::synchronise: return true;
    default: return false;
  }
}

// Whether it may lower or misalign the SP. A push looks after that itself.
bool unsettles_sp(const Instruction& instruction) {
  if (instruction.n == sp && instruction.indexing >= Indexing::pre) return true;
  if (instruction.d != sp || instruction.kind == Kind::store) return false;
  const bool frees_words = instruction.kind == Kind::arithmetic && instruction.alu == Alu::add &&
                           instruction.operand == Operand::immediate && instruction.n == sp &&
                           instruction.imm % 4 == 0;
  return !frees_words;
}

Handler handler_of(const Instruction& instruction) {
  if (const Handler handler = arithmetic_handler(instruction)) return handler;
  if (const Handler handler = memory_handler(instruction)) return handler;
  return control_handler(instruction);
}

class BlockDecoder {
 public:
  BlockDecoder(Memory& memory, Block& block, std::uint8_t it_state)
      : block_(block),
        code_(memory.from(block.address)),
        address_(block.address),
        it_state_(it_state) {}

  void decode_all() {
    block_.ops.clear();
    block_.entry_clocks = straddle_clocks();
    while (decode_one()) {
      if (count_ >= usual_block_limit && it_state_ == 0) {
        // No branch leads to the next block, so what it charges for one is given back.
        add(leave_block, {.imm = straddle_clocks()});
        break;
      }
    }
    if (block_.address >= flash_size) {
      block_.source.assign(code_.begin(), code_.begin() + (address_ - block_.address));
    }
  }

 private:
  bool has_bytes(unsigned count) const { return address_ - block_.address + count <= code_.size(); }

  std::uint16_t half_word(unsigned offset) const {
    if (!has_bytes(offset + 2)) return 0;
    const std::size_t at = address_ - block_.address + offset;
    return code_[at] | code_[at + 1] << 8;
  }

  std::uint32_t straddle_clocks() const {
    return address_ % 4 != 0 && is_wide(half_word(0)) ? timing::straddling_target : 0;
  }

  Op& add(Handler handler, const Instruction& instruction = {}) {
    return block_.ops.emplace_back(Op{instruction, address_, handler, 0, it_state_, count_});
  }

  // Whether the block goes on.
  bool decode_one() {
    const bool in_it_block = it_state_ != 0;
    Instruction instruction = decode(half_word(0), half_word(2), address_, in_it_block);
    if (!has_bytes(instruction.length)) {
      add(fetch_nothing);
      return false;
    }
    // An IT within an IT block is unpredictable, and would let a block grow without end.
    if (in_it_block && instruction.kind == Kind::if_then) instruction = {};

    const std::uint32_t last_byte = address_ + instruction.length - 1;
    if (address_ < flash_size && last_byte / FlashAccelerator::line_bytes != line_) {
      line_ = last_byte / FlashAccelerator::line_bytes;
      add(fetch_line, {.imm = last_byte});
    }
    if (instruction.n == pc || instruction.m == pc) add(expose_pc);
    const unsigned condition = in_it_block ? it_state_ >> 4 : always;
    if (condition < always) add(condition_guard(condition));
    ++count_;
    add(handler_of(instruction), instruction).clocks = timing::clocks_of(instruction, previous_);

    previous_ = instruction;
    address_ += instruction.length;
    advance_it_state(instruction);
    if (unsettles_sp(instruction)) add(settle_sp);
    return condition < always || !never_falls_through(instruction);
  }

  void advance_it_state(const Instruction& instruction) {
    if (instruction.kind == Kind::if_then) {
      it_state_ = instruction.imm;
    } else {
      it_state_ = (it_state_ & 7) == 0 ? 0 : (it_state_ & 0xE0) | (it_state_ << 1 & 0x1F);
    }
  }

  Block& block_;
  std::span<const std::uint8_t> code_;
  std::uint32_t address_;
  std::uint32_t line_ = address_ / FlashAccelerator::line_bytes;  // fetched on entry
  std::uint8_t it_state_;
  std::uint8_t count_ = 0;
  Instruction previous_;
};

}  // namespace

Block& CodeCache::find_or_decode(std::uint32_t address, std::uint8_t it_state) {
  Block& block = blocks_[std::uint64_t{it_state} << 32 | address];
  const bool overwritten =
      !block.source.empty() &&
      !std::ranges::equal(block.source, memory_.from(address).first(block.source.size()));
  if (block.ops.empty() || overwritten) {
    block.address = address;
    BlockDecoder(memory_, block, it_state).decode_all();
    if (address < flash_size && it_state == 0) in_flash_[address / 2] = &block;
  }
  return block;
}

void CodeCache::clear() {
  spent_before_clear_ = clocks_spent();
  for (const auto& [key, block] : blocks_) {
    if (block.address < flash_size) in_flash_[block.address / 2] = nullptr;
  }
  blocks_.clear();
}

std::map<std::uint32_t, Clocks> CodeCache::clocks_spent() const {
  std::map<std::uint32_t, Clocks> spent = spent_before_clear_;
  for (const auto& [key, block] : blocks_) spent[block.address] += block.spent;
  return spent;
}

}  // namespace stepbench::sim::m3
