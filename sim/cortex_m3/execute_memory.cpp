// Loads and stores. Each has a short way for aligned accesses to the local RAM, where nearly all of
// them go, and hands the rest to a general one.
#include <bit>
#include <cstring>

#include "sim/cortex_m3/encoding.hpp"
#include "sim/cortex_m3/op.hpp"

namespace stepbench::sim::m3 {

namespace {

constexpr bool in_local_ram(std::uint32_t address, unsigned width) {
  return (address & ~(ram_size - width)) == local_ram_base;
}

template <class Value>
Value value_at(const std::uint8_t* bytes) {
  Value value;
  std::memcpy(&value, bytes, sizeof(value));
  return value;
}

std::uint8_t* local_bytes(State& state, std::uint32_t address) {
  return &state.memory.local_ram[address - local_ram_base];
}

inline std::uint32_t address_of(const State& state, const Op& op, Indexing indexing) {
  const std::uint32_t base = state.r[op.n];
  if (indexing == Indexing::register_offset) return base + (state.r[op.m] << op.amount);
  return indexing == Indexing::post ? base : base + op.imm;
}

inline void write_back(State& state, const Op& op, Indexing indexing) {
  if (indexing == Indexing::pre || indexing == Indexing::post) state.r[op.n] += op.imm;
}

// The accesses of one instruction, in the general way. Each has a clock of its own, and the last
// ends with the instruction. After one has failed, the rest do nothing.
class Accesses {
 public:
  Accesses(State& state, const Op* op, Clocks now, unsigned count)
      : state_(state), op_(op), now_(now + op->clocks - count) {
    state.r[pc] = op->address;  // a peripheral may hand over to the harness, which may ask
  }

  std::uint32_t read(std::uint32_t address, unsigned width) {
    std::uint32_t value = 0;
    if (begin(address, width) && !state_.memory.read(address, width, value, now_)) {
      failure_ = Stop::bad_read;
    }
    return value;
  }
  void write(std::uint32_t address, unsigned width, std::uint32_t value) {
    if (begin(address, width) && !state_.memory.write(address, width, value, now_)) {
      failure_ = Stop::bad_write;
    }
  }

  bool failed() const { return failure_ != Stop::deadline; }
  Clocks raise() const { return fault(state_, op_, now_, failure_, address_); }
  Clocks end() const { return now_; }

 private:
  bool begin(std::uint32_t address, unsigned width) {
    if (failed()) return false;
    address_ = address;
    ++now_;
    if ((address & (width - 1)) == 0) return true;
    now_ += timing::unaligned_penalty(address, width);
    const bool single =
        op_->kind == Kind::load || op_->kind == Kind::store || op_->kind == Kind::table_branch;
    if (!single || state_.traps_unaligned()) failure_ = Stop::unaligned_access;
    return !failed();
  }

  State& state_;
  const Op* op_;
  Clocks now_;
  Stop failure_ = Stop::deadline;
  std::uint32_t address_ = 0;
};

[[gnu::noinline]] Clocks load_anywhere(State& state, const Op* op, Clocks now) {
  Accesses accesses(state, op, now, 1);
  const std::uint32_t value = accesses.read(address_of(state, *op, op->indexing), op->width);
  if (accesses.failed()) return accesses.raise();
  write_back(state, *op, op->indexing);
  if (op->d == pc) return exchange(state, op, accesses.end(), value);
  state.r[op->d] = op->is_signed ? sign_extended(value, op->width * 8) : value;
  return go_on(state, op, accesses.end());
}

[[gnu::noinline]] Clocks store_anywhere(State& state, const Op* op, Clocks now) {
  Accesses accesses(state, op, now, 1);
  accesses.write(address_of(state, *op, op->indexing), op->width, state.r[op->d]);
  if (accesses.failed()) return accesses.raise();
  write_back(state, *op, op->indexing);
  return go_on(state, op, accesses.end());
}

// Literals and virtual tables make the flash the next most common source.
template <class Value, Indexing indexing>
Clocks load(State& state, const Op* op, Clocks now) {
  const std::uint32_t address = address_of(state, *op, indexing);
  Value value = 0;
  if (in_local_ram(address, sizeof(Value))) [[likely]] {
    value = value_at<Value>(local_bytes(state, address));
    now += op->clocks;
  } else if (sizeof(Value) == 4 && (address & ~(flash_size - 4)) == 0) {
    value = value_at<Value>(&state.memory.flash[address]);
    now = state.memory.accelerator.read(address, now + op->clocks);
  } else {
    return load_anywhere(state, op, now);
  }
  write_back(state, *op, indexing);
  state.r[op->d] = static_cast<std::uint32_t>(std::int64_t{value});
  return go_on(state, op, now);
}

template <class Value, Indexing indexing>
Clocks store(State& state, const Op* op, Clocks now) {
  const std::uint32_t address = address_of(state, *op, indexing);
  if (!in_local_ram(address, sizeof(Value))) [[unlikely]]
    return store_anywhere(state, op, now);
  std::memcpy(local_bytes(state, address), &state.r[op->d], sizeof(Value));
  write_back(state, *op, indexing);
  return go_on(state, op, now + op->clocks);
}

template <class Value>
Handler single_transfer(const Instruction& instruction) {
  using enum Indexing;
  using Stored = std::make_unsigned_t<Value>;
  static constexpr std::array<Handler, 4> loads{load<Value, offset>, load<Value, register_offset>,
                                                load<Value, pre>, load<Value, post>};
  static constexpr std::array<Handler, 4> stores{store<Stored, offset>,
                                                 store<Stored, register_offset>, store<Stored, pre>,
                                                 store<Stored, post>};
  const auto form = static_cast<std::size_t>(instruction.indexing);
  return instruction.kind == Kind::load ? loads[form] : stores[form];
}

[[gnu::noinline]] Clocks dual_anywhere(State& state, const Op* op, Clocks now) {
  Accesses accesses(state, op, now, 2);
  const std::uint32_t address = address_of(state, *op, op->indexing);
  std::array words{state.r[op->d], state.r[op->a]};
  for (unsigned i = 0; i < 2; ++i) {
    if (op->kind == Kind::load_dual) {
      words[i] = accesses.read(address + 4 * i, 4);
    } else {
      accesses.write(address + 4 * i, 4, words[i]);
    }
  }
  if (accesses.failed()) return accesses.raise();
  state.r[op->d] = words[0];
  state.r[op->a] = words[1];
  write_back(state, *op, op->indexing);
  return go_on(state, op, accesses.end());
}

template <bool is_load>
Clocks dual(State& state, const Op* op, Clocks now) {
  const std::uint32_t address = address_of(state, *op, op->indexing);
  if (!in_local_ram(address, 4) || !in_local_ram(address + 4, 4))
    return dual_anywhere(state, op, now);
  std::uint8_t* bytes = local_bytes(state, address);
  if constexpr (is_load) {
    state.r[op->d] = value_at<std::uint32_t>(bytes);
    state.r[op->a] = value_at<std::uint32_t>(bytes + 4);
  } else {
    std::memcpy(bytes, &state.r[op->d], 4);
    std::memcpy(bytes + 4, &state.r[op->a], 4);
  }
  write_back(state, *op, op->indexing);
  return go_on(state, op, now + op->clocks);
}

// A multiple transfer's `width` is that of all its words.
std::uint32_t lowest_address(const State& state, const Op& op) {
  return state.r[op.n] - (op.descending ? op.width : 0);
}

template <bool is_load>
inline Clocks end_multiple(State& state, const Op* op, Clocks now) {
  if (op->writes_back) state.r[op->n] += op->descending ? -op->width : op->width;
  if (is_load && Bits{op->imm}[pc]) return exchange(state, op, now, state.r[pc]);
  if (!is_load) state.watch_stack();
  return go_on(state, op, now);
}

template <bool is_load>
[[gnu::noinline]] Clocks multiple_anywhere(State& state, const Op* op, Clocks now) {
  Accesses accesses(state, op, now, op->width / 4);
  auto registers = state.r;
  std::uint32_t address = lowest_address(state, *op);
  for (std::uint32_t list = op->imm; list != 0; list &= list - 1, address += 4) {
    std::uint32_t& word = registers[std::countr_zero(list)];
    if constexpr (is_load) {
      word = accesses.read(address, 4);
    } else {
      accesses.write(address, 4, word);
    }
  }
  if (accesses.failed()) return accesses.raise();
  state.r = registers;
  return end_multiple<is_load>(state, op, accesses.end());
}

template <bool is_load>
Clocks move_multiple(State& state, const Op* op, Clocks now) {
  const std::uint32_t address = lowest_address(state, *op);
  if (!in_local_ram(address, 4) || !in_local_ram(address + op->width - 4, 4)) [[unlikely]] {
    return multiple_anywhere<is_load>(state, op, now);
  }
  std::uint8_t* bytes = local_bytes(state, address);
  for (std::uint32_t list = op->imm; list != 0; list &= list - 1, bytes += 4) {
    std::uint32_t& word = state.r[std::countr_zero(list)];
    if constexpr (is_load) {
      word = value_at<std::uint32_t>(bytes);
    } else {
      std::memcpy(bytes, &word, 4);
    }
  }
  return end_multiple<is_load>(state, op, now + op->clocks);
}

// The Cortex-M3's monitor keeps no address.
Clocks load_exclusive(State& state, const Op* op, Clocks now) {
  state.exclusive = true;
  return load_anywhere(state, op, now);
}

Clocks store_exclusive(State& state, const Op* op, Clocks now) {
  if (!std::exchange(state.exclusive, false)) {
    state.r[op->a] = 1;
    return go_on(state, op, now + op->clocks);
  }
  Accesses accesses(state, op, now, 1);
  accesses.write(state.r[op->n] + op->imm, op->width, state.r[op->d]);
  if (accesses.failed()) return accesses.raise();
  state.r[op->a] = 0;
  return go_on(state, op, accesses.end());
}

Clocks clear_exclusive(State& state, const Op* op, Clocks now) {
  state.exclusive = false;
  return go_on(state, op, now + op->clocks);
}

Clocks table_branch(State& state, const Op* op, Clocks now) {
  const std::uint32_t entry = state.r[op->n] + state.r[op->m] * op->width;
  Accesses accesses(state, op, now, 1);
  const std::uint32_t target = op->address + 4 + 2 * accesses.read(entry, op->width);
  if (accesses.failed()) return accesses.raise();
  return jump(state, op, accesses.end() + timing::refill_computed_target, target);
}

}  // namespace

Handler memory_handler(const Instruction& instruction) {
  switch (instruction.kind) {
    case Kind::load:
      if (instruction.d == pc) return load_anywhere;
      if (instruction.is_signed) {
        return instruction.width == 1 ? single_transfer<std::int8_t>(instruction)
                                      : single_transfer<std::int16_t>(instruction);
      }
      [[fallthrough]];
    case Kind::store:
      if (instruction.width == 4) return single_transfer<std::uint32_t>(instruction);
      return instruction.width == 1 ? single_transfer<std::uint8_t>(instruction)
                                    : single_transfer<std::uint16_t>(instruction);
    case Kind::load_dual: return dual<true>;
    case Kind::store_dual: return dual<false>;
    case Kind::load_multiple: return move_multiple<true>;
    case Kind::store_multiple: return move_multiple<false>;
    case Kind::load_exclusive: return load_exclusive;
    case Kind::store_exclusive: return store_exclusive;
    case Kind::clear_exclusive: return clear_exclusive;
    case Kind::table_branch: return table_branch;
    default: return nullptr;
  }
}

}  // namespace stepbench::sim::m3
