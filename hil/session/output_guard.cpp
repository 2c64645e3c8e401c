#include "hil/session/output_guard.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "harness/job/lexer.hpp"
#include "harness/text/words.hpp"

namespace stepbench::hil {
namespace {

using harness::gcode::Word;

bool is_code(const Word& word) { return word.letter == 'G' || word.letter == 'M'; }

bool is_move(const Word& word) { return word.letter == 'G' && word.value <= 3; }

bool names_a_hot_tool(const std::string& name) {
  const std::string upper = harness::upper_case(name);
  return std::ranges::any_of(
      std::array{"LASER", "SPINDLE", "HEAT", "HOTEND", "TORCH", "PLASMA"},
      [&](const char* part) { return upper.find(part) != std::string::npos; });
}

const Word* find_s(std::span<const Word> words) {
  const auto found = std::ranges::find(words, 'S', &Word::letter);
  return found == words.end() ? nullptr : &*found;
}

}  // namespace

OutputGuard::OutputGuard(const harness::Machine& machine)
    : live_codes_{3, 4, 104, 109, 140, 141, 190, 191, 303}, has_laser_(machine.laser) {
  for (const harness::HeaterConfig& heater : machine.heaters) {
    live_codes_.push_back(heater.set_m_code);
    live_codes_.push_back(heater.wait_m_code);
  }
  for (const harness::SwitchConfig& one : machine.switches) {
    if (one.on.letter == 'M' && names_a_hot_tool(machine.outputs[one.output].name)) {
      live_codes_.push_back(one.on.number);
    }
  }
}

void OutputGuard::disarm(harness::JobLine& line) {
  harness::gcode::LexedLine lexed;
  harness::gcode::lex_line(line.text, lexed);
  // An event's line may follow a reset.
  if (has_laser_ || line.number == 0) power_is_zero_ = false;
  std::string kept;
  bool withheld = false;
  bool changed = false;
  for (auto first = lexed.words.begin(); first != lexed.words.end();) {
    const std::span<const Word> words(first, std::find_if(first + 1, lexed.words.end(), is_code));
    first += std::ssize(words);
    const Word& code = words.front();
    const Word* s = find_s(words);
    const bool is_live =
        code.letter == 'M' && std::ranges::count(live_codes_, std::floor(code.value)) > 0;
    const bool turns_heater_off =
        (code.value == 104 || code.value == 140) && s != nullptr && s->value == 0;
    if (is_live && !turns_heater_off) {
      withheld = true;
      continue;
    }
    // Smoothieware's laser needs no M3, and has a power of its own until a G1 gives one.
    const bool takes_power = is_move(code) || !is_code(code);
    const bool must_zero = is_move(code) && code.value >= 1 && !std::exchange(power_is_zero_, true);
    for (const Word& word : words) {
      if (!takes_power || word.letter != 'S') kept += word.text() + ' ';
    }
    if (must_zero) kept += "S0 ";
    withheld = withheld || (takes_power && s != nullptr && s->value != 0);
    changed = changed || must_zero;
  }
  if (withheld && withheld_++ == 0) first_line_ = line.number;
  if (withheld || changed) line.text = kept.substr(0, kept.find_last_not_of(' ') + 1);
}

std::optional<std::string> OutputGuard::notice() const {
  if (withheld_ == 0) return std::nullopt;
  return fmt::format(
      "heater, laser and spindle commands were withheld from {} line{}{}; --live-outputs sends "
      "them",
      withheld_, withheld_ == 1 ? "" : "s",
      first_line_ > 0 ? fmt::format(", the first being line {}", first_line_) : "");
}

}  // namespace stepbench::hil
