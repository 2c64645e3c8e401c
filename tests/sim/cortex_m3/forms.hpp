// The encodings of ARMv7-M, as the Architecture Reference Manual draws them. This table shares
// nothing with the decoder.
//
// d, n, m and a are registers, and l a list of them. w and b make a bit field, and i is any bit.
#pragma once

#include <string_view>
#include <vector>

namespace stepbench::test {

// What has to be arranged for an instruction to be well defined.
enum class Needs {
  nothing,
  distinct,        // different registers
  base,            // and n points into the RAM
  aligned_base,    // at a word
  base_and_index,  // and m is small
  stack,           // the SP points into the RAM
  priority,        // n holds only the bits that the LPC1769 has
  field_end,       // w is the last bit of the field
  field_width,     // w is its width less one
  shift,           // b is not 0
  exclusive,       // as aligned_base, and the matching load comes first
};

struct Form {
  std::string_view bits;
  Needs needs = Needs::nothing;
};

// clang-format off
inline const std::vector<Form> forms{
    // 16 bits: shifts, sums, moves and comparisons
    {"0000i iiiii mmm ddd"}, {"00010 iiiii mmm ddd"}, {"000110i mmm nnn ddd"},
    {"000111i iii nnn ddd"}, {"001ii ddd iiiiiiii"}, {"010000 0iii mmm ddd"},
    {"010000 1iii mmm ddd"},
    // High registers, the SP and the PC
    {"01000100 d mmmm ddd"}, {"01000110 d mmmm ddd"}, {"01000101 1 mmmm 0i0"},
    {"01000100 0 11i1 ddd"}, {"01000110 0 11i1 ddd"}, {"1010i ddd iiiiiiii"},
    {"10110000 i iiiiiii"},
    // Extension, reversal, masks and hints
    {"10110010 ii mmm ddd"}, {"10111010 0i mmm ddd"}, {"10111010 11 mmm ddd"},
    {"10110110 011i 001i"}, {"10110110 011i 0001"}, {"10111111 0i00 0000"},
    // Loads and stores
    {"01001 ddd iiiiiiii"}, {"0101 iii mmm nnn ddd", Needs::base_and_index},
    {"011ii iiiii nnn ddd", Needs::base}, {"1000i iiiii nnn ddd", Needs::base},
    {"1001i ddd iiiiiiii", Needs::stack}, {"1011010 i llllllll", Needs::stack},
    {"1011110 0 llllllll", Needs::stack}, {"1100i nnn llllllll", Needs::aligned_base},
    {"11001 nnn 1111 1111", Needs::aligned_base},

    // 32 bits: with a shifted register; then MOV and MVN, and the four comparisons
    {"1110101 00ii i nnnn 0iii dddd iiii mmmm"}, {"1110101 0100 i nnnn 0iii dddd iiii mmmm"},
    {"1110101 1000 i nnnn 0iii dddd iiii mmmm"}, {"1110101 101i i nnnn 0iii dddd iiii mmmm"},
    {"1110101 1101 i nnnn 0iii dddd iiii mmmm"}, {"1110101 1110 i nnnn 0iii dddd iiii mmmm"},
    {"1110101 001i i 1111 0iii dddd iiii mmmm"}, {"1110101 001i i 1111 0000 dddd 00ii mmmm"},
    {"1110101 0i00 1 nnnn 0iii 1111 iiii mmmm"}, {"1110101 1000 1 nnnn 0iii 1111 iiii mmmm"},
    {"1110101 1101 1 nnnn 0iii 1111 iiii mmmm"}, {"1110101 1000 i 1101 0iii dddd iiii mmmm"},
    // The same with a modified immediate, which must not repeat a byte of 0
    {"11110i0 00ii i nnnn 0iii dddd iiii1iii"}, {"11110i0 0100 i nnnn 0iii dddd iiiii1ii"},
    {"11110i0 1000 i nnnn 0iii dddd iiiiii1i"}, {"11110i0 101i i nnnn 0iii dddd iiiiiii1"},
    {"11110i0 1101 i nnnn 0iii dddd 1iiiiiii"}, {"11110i0 1110 i nnnn 0iii dddd i1iiiiii"},
    {"11110i0 001i i 1111 0iii dddd ii1iiiii"}, {"11110i0 0i00 1 nnnn 0iii 1111 iii1iiii"},
    {"11110i0 1000 1 nnnn 0iii 1111 iiiiiii1"}, {"11110i0 1101 1 nnnn 0iii 1111 iiiiiii1"},
    {"1111000 00ii i nnnn 0000 dddd iiiiiiii"},
    // ADDW, SUBW, ADR, MOVW and MOVT
    {"11110i1 00000 nnnn 0iii dddd iiiiiiii"}, {"11110i1 01010 nnnn 0iii dddd iiiiiiii"},
    {"11110i1 00000 11i1 0iii dddd iiiiiiii"}, {"11110i1 01010 11i1 0iii dddd iiiiiiii"},
    {"11110i1 0i100 iiii 0iii dddd iiiiiiii"},
    // Saturation and bit fields
    {"1111001 1i000 nnnn 0iii dddd ii0iiiii"},
    {"1111001 1i010 nnnn 0bbb dddd bb0iiiii", Needs::shift},
    {"1111001 1i100 nnnn 0bbb dddd bb0wwwww", Needs::field_width},
    {"1111001 10110 nnnn 0bbb dddd bb0wwwww", Needs::field_end},
    {"1111001 10110 1111 0bbb dddd bb0wwwww", Needs::field_end},
    // Shifts by a register, extension, reversal and CLZ
    {"111110100 ii i nnnn 1111 dddd 0000 mmmm"}, {"111110100 i0i 1111 1111 dddd 10ii mmmm"},
    {"111110101 001 mmmm 1111 dddd 10ii mmmm"}, {"111110101 011 mmmm 1111 dddd 1000 mmmm"},
    // Products and quotients
    {"111110110 000 nnnn 1111 dddd 0000 mmmm"}, {"111110110 000 nnnn aaaa dddd 000i mmmm"},
    {"111110111 ii0 nnnn aaaa dddd 0000 mmmm", Needs::distinct},
    {"111110111 0i1 nnnn 1111 dddd 1111 mmmm"},
    // Bytes and half-words, then words, then signed loads: in each way of addressing
    {"1111100 01 0ii nnnn dddd iiiiiiiiiiii", Needs::base},
    {"1111100 00 0ii nnnn dddd 1ii1 iiiiiiii", Needs::base},
    {"1111100 00 0ii nnnn dddd 11i0 iiiiiiii", Needs::base},
    {"1111100 00 0ii nnnn dddd 000000 ii mmmm", Needs::base_and_index},
    {"1111100 01 10i nnnn dddd iiiiiiiiiiii", Needs::base},
    {"1111100 00 10i nnnn dddd 1ii1 iiiiiiii", Needs::base},
    {"1111100 00 10i nnnn dddd 11i0 iiiiiiii", Needs::base},
    {"1111100 00 10i nnnn dddd 000000 ii mmmm", Needs::base_and_index},
    {"1111100 00 10i 1101 dddd 1ii1 iiiiii00", Needs::stack},
    {"1111100 11 0i1 nnnn dddd iiiiiiiiiiii", Needs::base},
    {"1111100 10 0i1 nnnn dddd 1ii1 iiiiiiii", Needs::base},
    {"1111100 10 0i1 nnnn dddd 11i0 iiiiiiii", Needs::base},
    {"1111100 10 0i1 nnnn dddd 000000 ii mmmm", Needs::base_and_index},
    // Literals and preloads
    {"1111100 ii 0i1 1111 dddd iiiiiiiiiiii"}, {"1111100 0i 101 1111 dddd iiiiiiiiiiii"},
    {"1111100 i1 001 nnnn 1111 iiiiiiiiiiii"},
    // Dual, multiple and exclusive transfers
    {"1110100 1i1ii nnnn dddd aaaa iiiiiiii", Needs::aligned_base},
    {"1110100 0i11i nnnn dddd aaaa iiiiiiii", Needs::aligned_base},
    {"1110100 010ii nnnn 0l0lllllllllllll", Needs::aligned_base},
    {"1110100 100ii nnnn 0l0lllllllllllll", Needs::aligned_base},
    {"1110100 10010 1101 0l0lllllllllllll", Needs::stack},
    {"1110100 01011 1101 0l0lllllllllllll", Needs::stack},
    {"1110100 00100 nnnn dddd aaaa iiiiiiii", Needs::exclusive},
    {"1110100 01100 nnnn dddd 1111 010i aaaa", Needs::exclusive},
    {"1110100 00100 nnnn dddd aaaa iiiiiiii", Needs::aligned_base},
    // MRS and MSR; CLREX, the barriers and a wide NOP
    {"11110011 1110 1111 1000 dddd 000000ii"}, {"11110011 1110 1111 1000 dddd 000100ii"},
    {"11110011 1110 1111 1000 dddd 0000100i"}, {"11110011 1110 1111 1000 dddd 00010100"},
    {"11110011 1000 nnnn 1000 1000 00000000"}, {"11110011 1000 nnnn 1000 1000 00010000"},
    {"11110011 1000 nnnn 1000 1000 00010011"},
    {"11110011 1000 nnnn 1000 1000 00010001", Needs::priority},
    {"11110011 1000 nnnn 1000 1000 00010010", Needs::priority},
    {"11110011 1000 nnnn 1000 1000 00001001", Needs::priority},
    {"11110011 1011 1111 1000 1111 0010 1111"}, {"11110011 1011 1111 1000 1111 010i 1111"},
    {"11110011 1010 1111 1000 0000 0000 0000"},
};
// clang-format on

}  // namespace stepbench::test
