#include "core/gcode/parser.hpp"

#include <algorithm>
#include <initializer_list>
#include <span>

namespace stepbench::core::gcode {
namespace {

constexpr std::size_t max_words = 64;
constexpr std::uint8_t stage_done = 0xFF;
constexpr Letters move_letters = letters_of("XYZABCUVWEIJKR");

constexpr bool among(unsigned number, std::initializer_list<unsigned> numbers) {
  return std::find(numbers.begin(), numbers.end(), number) != numbers.end();
}

std::uint8_t stage_of(Code code) {
  enum Stage : std::uint8_t { mode, loose, tool, dwell, coordinates, move, last };
  if (code.letter == 0) return loose;
  if (code.letter == 'G') {
    if (code.number <= 3) return move;
    if (code.number == 4) return dwell;
    if (code.number == 123) return tool;
    return among(code.number, {10, 11, 28, 92}) ? coordinates : mode;
  }
  if (among(code.number, {82, 83})) return mode;
  return among(code.number, {2, 30, 114, 400}) ? last : tool;
}

// The letters that a code takes when they follow it.
Letters letters_after(Code code) {
  if (code.letter == 0) return letters_of("FS");
  if (code.letter == 'G') {
    if (code.number <= 3) return move_letters | letters_of("FSP");
    if (code.number == 4) return letters_of("PS");
    if (code.number == 123) return letters_of("S");
    if (among(code.number, {10, 11, 28, 29, 32, 92})) return ~letters_of("F");
    return letters_of("HPQ");
  }
  if (among(code.number, {2, 5, 30, 82, 83, 112})) return 0;
  if (code.number < 10) return letters_of("SPT");
  // The F of a setting, such as M207's, is not the feed rate.
  return code.number >= 200 && code.number != 400 ? ~0U : ~letters_of("F");
}

// What follows these is a message or a file's name.
bool takes_text(Code code) {
  return code.letter == 'M' && among(code.number, {23, 28, 32, 115, 117, 118, 291, 486, 862, 928});
}

}  // namespace

std::string_view Parser::parse(std::string_view text) {
  text_ = text;
  words_ = count_ = 0;
  machine_coordinates_ = false;
  std::string_view problem;
  if (text.size() >= 2 && text[0] == '$') {
    add({'$', 0, static_cast<std::uint16_t>(text[1] & ~0x20)}, 0);
  } else if (text == "reset") {
    add({'$', 0, 'r'}, 0);
  } else {
    problem = read_codes();
    if (problem.empty()) problem = add_implied_codes();
  }
  left_ = problem.empty() ? count_ : 0;
  return problem;
}

std::string_view Parser::read_codes() {
  Lexer lexer(text_);
  bool may_be_text = false;
  for (Word word; lexer.next(word); ++words_) {
    // A macro such as PRINT_START, or the message of an M0.
    if (!word.has_number && (words_ == 0 || may_be_text)) return {};
    if (words_ == max_words) return "too many words";
    if (word.letter != 'G' && word.letter != 'M') continue;

    if (!word.has_number || word.negative) return "a G or M with no number";
    for (; word.decimals > 0 && word.digits % 10 == 0; --word.decimals) word.digits /= 10;
    if (word.decimals > 1 || word.digits > 999'999) return "a code that does not exist";
    const auto tenths = static_cast<std::uint32_t>(word.digits) * (word.decimals == 0 ? 10 : 1);
    const Code code{word.letter, static_cast<std::uint8_t>(tenths % 10),
                    static_cast<std::uint16_t>(std::min(tenths / 10, std::uint32_t{0xFFFF}))};
    add(code, words_);
    if (takes_text(code)) return {};
    may_be_text = code.letter == 'M' && code.number <= 1;
    if (is_move(code)) modal_move_ = code.number;
    if (code.letter == 'G' && code.number == 53) machine_coordinates_ = true;
  }
  return lexer.problem();
}

// Axes that no code takes are a move of the last kind. F and S can also stand alone.
std::string_view Parser::add_implied_codes() {
  Letters spare = 0;
  Lexer lexer(text_);
  Word word;
  for (std::size_t place = 0; place < words_ && lexer.next(word); ++place) {
    if (word.letter == 'G' || word.letter == 'M') continue;
    const std::size_t owner = owner_of(word.letter, place);
    if (owner == max_codes) spare |= 1U << (word.letter - 'A');
    if (!word.has_number && (owner == max_codes || is_move(codes_[owner].code))) {
      return "a letter with no number";
    }
  }
  if ((spare & move_letters) != 0) {
    add({'G', 0, modal_move_}, words_);
  } else if ((spare & letters_of("FS")) != 0) {
    add({}, words_);
  }
  return {};
}

void Parser::add(Code code, std::size_t place) {
  codes_[count_++] = {code, static_cast<std::uint8_t>(place), stage_of(code)};
}

// The last code before the word that takes its letter, or else the first after it.
std::size_t Parser::owner_of(char letter, std::size_t place) const {
  std::size_t owner = max_codes;
  for (std::size_t index = 0; index < count_; ++index) {
    const Entry& entry = codes_[index];
    const bool after = entry.place > place;
    if (after && owner != max_codes) break;
    Letters taken = letters_after(entry.code);
    if (after && entry.code.letter == 'M') taken &= letters_of("S");
    if ((taken >> (letter - 'A') & 1) != 0) owner = index;
  }
  return owner;
}

bool Parser::next(Command& command) {
  if (left_ == 0) return false;
  --left_;
  const auto entries = std::span(codes_).first(count_);
  const auto first = std::min_element(
      entries.begin(), entries.end(),
      [](const Entry& one, const Entry& other) { return one.stage < other.stage; });
  first->stage = stage_done;
  const auto index = static_cast<std::size_t>(first - entries.begin());

  command.code = first->code;
  command.machine_coordinates = machine_coordinates_;
  command.letters = 0;
  Lexer lexer(text_);
  Word word;
  for (std::size_t place = 0; place < words_ && lexer.next(word); ++place) {
    if (word.letter == 'G' || word.letter == 'M' || owner_of(word.letter, place) != index) continue;
    command.letters |= 1U << (word.letter - 'A');
    command.values[word.letter - 'A'] = word.value();
  }
  return true;
}

}  // namespace stepbench::core::gcode
