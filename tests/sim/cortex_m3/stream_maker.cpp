#include "tests/sim/cortex_m3/stream_maker.hpp"

#include <bit>

namespace stepbench::test {

namespace {

constexpr std::uint32_t mov_sp_from_pointer = 0x46DD;

unsigned instructions_in(Needs needs) {
  switch (needs) {
    case Needs::base_and_index:
    case Needs::exclusive: return 3;
    case Needs::base:
    case Needs::aligned_base:
    case Needs::stack:
    case Needs::priority: return 2;
    default: return 1;
  }
}

}  // namespace

std::uint32_t StreamMaker::value() {
  const std::uint32_t power = 1U << below(32);
  switch (below(8)) {
    case 0: return power + below(3) - 1;
    case 1: return -power + below(3) - 1;
    case 2: return below(70);
    case 3: return 0x8000'0000 + below(3) - 1;
    case 4: return below(3) - 1;
    default: return random_();
  }
}

unsigned StreamMaker::any_register(bool low) {
  constexpr std::array free{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14};
  return free.at(below(low ? 8 : free.size()));
}

void StreamMaker::add(std::uint32_t instruction) {
  if (instruction > 0xFFFF) code_.push_back(instruction >> 16);
  code_.push_back(instruction & 0xFFFF);
}

// ADDW
void StreamMaker::add_sum(unsigned d, unsigned n, std::uint32_t imm12) {
  add(0xF200'0000 | (imm12 >> 11) << 26 | n << 16 | (imm12 >> 8 & 7) << 12 | d << 8 |
      (imm12 & 0xFF));
}

// An ADDS, for a branch to jump over.
void StreamMaker::add_filler() { add(0x3001 | below(8) << 8 | below(256)); }

StreamMaker::Fields StreamMaker::choose_fields(const Form& form) {
  const bool narrow = form.bits.size() < 32;
  const bool low = narrow && form.bits.find("mmmm") == std::string_view::npos;
  Fields fields;
  std::uint32_t taken = 0;
  for (const char letter : {'n', 'm', 'd', 'a'}) {
    do {
      fields[letter] = any_register(low);
    } while (form.needs != Needs::nothing && (taken >> fields[letter] & 1) != 0);
    taken |= 1U << fields[letter];
  }
  fields['i'] = random_();
  fields['b'] = form.needs == Needs::shift ? 1 + below(31) : below(32);
  fields['w'] = below(32 - fields['b']) + (form.needs == Needs::field_end ? fields['b'] : 0);
  // At least two registers, and neither the base nor the pointer.
  fields['l'] = random_() & 0x57FF & ~(1U << fields['n']);
  if (std::popcount(fields['l'] & 0xFF) < 2) fields['l'] |= 0xFF & ~(1U << fields['n']);
  return fields;
}

// A register that is drawn twice, as in REV, comes out twice.
std::uint32_t StreamMaker::fill_in(std::string_view bits, Fields fields) {
  std::uint32_t word = 0;
  unsigned position = 0;
  unsigned m_bits = 0;
  for (const char* letter = bits.data() + bits.size(); letter-- != bits.data();) {
    if (*letter == ' ') continue;
    std::uint32_t& field = fields[*letter];
    std::uint32_t bit = *letter - '0';
    if (*letter == 'l') {
      bit = field >> position & 1;
    } else if (*letter == 'm') {
      bit = field >> m_bits++ % 4 & 1;
    } else if (*letter > '1') {
      bit = field & 1;
      field >>= 1;
    }
    word |= bit << position++;
  }
  return word;
}

unsigned StreamMaker::add_form(const Form& form, unsigned room) {
  const unsigned count = instructions_in(form.needs);
  if (count > room) return 0;
  const Fields fields = choose_fields(form);
  const std::uint32_t instruction = fill_in(form.bits, fields);
  const unsigned n = fields['n'];
  const unsigned m = fields['m'];
  switch (form.needs) {
    case Needs::base_and_index: add(0xF000'00FF | m << 16 | m << 8); [[fallthrough]];  // AND
    case Needs::base:
      add_sum(n, pointer_register, below(4096) & (below(2) == 0 ? ~3U : ~0U));
      break;
    case Needs::aligned_base: add_sum(n, pointer_register, 4 * below(1024)); break;
    case Needs::stack: add(mov_sp_from_pointer); break;
    case Needs::priority: add(0xF000'00F8 | n << 16 | n << 8); break;
    case Needs::exclusive: {
      add_sum(n, pointer_register, 4 * below(1024));
      const std::uint32_t unused_status = (instruction & 0x0080'0000) != 0 ? 0x000F : 0x0F00;
      add((instruction & ~0xF000U) | 0x0010'0000 | m << 12 | unused_status);
      break;
    }
    default: break;
  }
  add(instruction);
  ++made_;
  return count;
}

// Each jumps over one filler, if it is taken.
unsigned StreamMaker::add_branch(unsigned room, bool in_it_block) {
  const unsigned kind = below(in_it_block ? 11 : 15);
  const unsigned count = kind < 3 ? 1 : kind < 7 ? 2 : kind < 11 ? 4 : 1;
  if (count > room) return 0;
  const unsigned r = any_register(true);
  const unsigned condition = below(14);
  // Puts the Thumb address of what is `bytes` further on into r.
  const auto point_at = [&](std::uint32_t bytes) { add_sum(r, 15, here() % 4 + bytes + 1); };
  const auto to_register = [&](std::uint32_t branch) {
    point_at(4);
    add(branch | r << 3);
  };
  const auto through_stack = [&](std::uint32_t load, std::uint32_t offset) {
    point_at(4 + (load > 0xFFFF ? 4 : 2) + 2);
    add(mov_sp_from_pointer);
    add(0x9000 | r << 8 | offset / 4);  // STR
    add(load);
  };
  switch (kind) {
    case 0: add(0xE000); break;          // B
    case 1: add(0xF000'B801); break;     // B.W
    case 2: add(0xF000'F801); break;     // BL
    case 3: to_register(0x4700); break;  // BX
    case 4: to_register(0x4780); break;  // BLX
    case 5: to_register(0x4687); break;  // MOV PC
    case 6:                              // ADD PC, of 0 or 1
      add(0xF240'0000 | r << 8 | below(2));
      add(0x4487 | r << 3);
      break;
    case 7: through_stack(0xBD00, 0); break;        // POP
    case 8: through_stack(0xE8BD'8101, 8); break;   // POP.W
    case 9: through_stack(0xF85D'FB04, 0); break;   // LDR PC, with a post-index
    case 10: through_stack(0xF8DD'F008, 8); break;  // and with an offset
    case 11: add(0xD000 | condition << 8); break;
    case 12: add(0xF000'8001 | condition << 22); break;
    case 13: add(0xB100 | below(2) << 11 | r); break;  // CBZ and CBNZ
    default:                                           // TBB and TBH, with a table of two
      const bool halves = below(2) == 0;
      add(0xF000'0001 | r << 16 | r << 8);
      add(0xE8DF'F000 | (halves ? 0x10 : 0) | r);
      add(halves ? 0x0002'0003 : 0x0201);
  }
  add_filler();
  ++made_;
  return count;
}

void StreamMaker::add_it_block() {
  const std::size_t place = code_.size();
  code_.push_back(0);
  const unsigned first_condition = below(15);
  const unsigned length = 1 + below(4);
  unsigned used = 0;
  unsigned mask = 0;  // the low bit of each instruction's condition, the first on top
  for (bool branched = false; used < length && !branched;) {
    const Form& form = forms[below(forms.size())];
    branched = below(12) == 0;
    if (!branched && form.bits.starts_with("10110110")) continue;  // CPS is never conditional
    const unsigned count = branched ? add_branch(4 - used, true) : add_form(form, 4 - used);
    const unsigned bit = used == 0 || first_condition == 14 ? first_condition % 2 : below(2);
    for (unsigned i = 0; i < count; ++i, ++used) mask |= bit << (4 - used);
  }
  code_[place] = 0xBF00 | first_condition << 4 | (mask & 15) | 1U << (4 - used);
  ++made_;
}

const std::vector<std::uint16_t>& StreamMaker::make(std::uint32_t address) {
  address_ = address;
  code_.clear();
  // Short streams show a wrong result before another overwrites it; long ones span several blocks.
  for (unsigned left = 1 + below(below(16) == 0 ? 100 : 24); left > 0; --left) {
    const unsigned choice = below(16);
    if (choice == 0) {
      add_branch(4, false);
    } else if (choice <= 2) {
      add_it_block();
    } else {
      add_form(forms[below(forms.size())], 4);
    }
  }
  return code_;
}

}  // namespace stepbench::test
