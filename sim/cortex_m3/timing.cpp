#include "sim/cortex_m3/timing.hpp"

namespace stepbench::sim::m3::timing {

namespace {

bool supplies_address(const Instruction& previous, const Instruction& transfer) {
  return previous.d == transfer.n || previous.d == transfer.m;
}

// A result of the ALU comes too late for the next instruction's address.
unsigned address_stall(const Instruction& transfer, const Instruction& previous) {
  const bool from_alu =
      previous.kind >= Kind::arithmetic && previous.kind <= Kind::reverse_signed_half;
  return from_alu && supplies_address(previous, transfer) ? 1 : 0;
}

unsigned single_transfer_clocks(const Instruction& transfer, const Instruction& previous) {
  if (transfer.kind == Kind::load && transfer.d == pc) return 3;
  const bool pipelined = previous.kind == Kind::load && !supplies_address(previous, transfer);
  const bool buffered =
      transfer.kind == Kind::store && transfer.indexing != Indexing::register_offset;
  return pipelined || buffered ? 1 : 2;
}

}  // namespace

unsigned clocks_of(const Instruction& instruction, const Instruction& previous) {
  const unsigned stall = address_stall(instruction, previous);
  switch (instruction.kind) {
    case Kind::if_then: return previous.kind != Kind::undefined && previous.length == 2 ? 0 : 1;
    case Kind::multiply_add:
    case Kind::multiply_subtract:
    case Kind::divide:
    case Kind::read_special:
    case Kind::write_special: return 2;
    case Kind::multiply_long: return 3;
    case Kind::multiply_add_long: return 4;
    case Kind::load:
    case Kind::store: return single_transfer_clocks(instruction, previous) + stall;
    case Kind::load_exclusive:
    case Kind::store_exclusive: return 2 + stall;
    case Kind::load_dual:
    case Kind::store_dual: return 3 + stall;
    case Kind::load_multiple:
    case Kind::store_multiple: return 1 + std::popcount(instruction.imm) + stall;
    case Kind::table_branch: return 4 + stall;
    default: return 1;
  }
}

}  // namespace stepbench::sim::m3::timing
