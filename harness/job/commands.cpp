#include "harness/job/commands.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/job/limits.hpp"
#include "harness/text/words.hpp"

namespace stepbench::harness::gcode {
namespace {

bool is_one_of(char letter, std::string_view letters) {
  return std::ranges::find(letters, letter) != letters.end();
}

// Other firmware gives some codes a second meaning by a word that ours does not take.
bool means_something_else(const Command& command) {
  switch (command.rule.operation) {
    case Operation::heater:
    case Operation::flow_factor: return !command.has('S') || command.number('T').value_or(0) != 0;
    case Operation::motor_power: return command.has('S');
    case Operation::home: return command.has_any("ABCE") && !command.has_any("XYZ");
    case Operation::retract_or_offset: return command.has('P') && !command.has_any("LXYZA");
    default: return false;
  }
}

void append_word(const Word& word, bool spaced, std::string& text) {
  if (spaced && !text.empty()) text += ' ';
  text += word.letter;
  text += word.number;
}

}  // namespace

bool Command::has_any(std::string_view letters) const {
  return std::ranges::any_of(letters, [this](char letter) { return has(letter); });
}

std::optional<double> Command::number(char letter) const {
  const Word* word = words[letter - 'A'];
  if (word == nullptr) return std::nullopt;
  if (word->number.empty()) throw Refusal(fmt::format("{} has no number; give it one", letter));
  return word->value;
}

std::optional<double> Command::positive(char letter) const {
  constexpr double least = 1e-6;
  const std::optional<double> value = number(letter);
  if (value && *value < least) throw Refusal(words[letter - 'A']->text() + " must be above 0");
  return value;
}

std::optional<double> Command::not_negative(char letter) const {
  const std::optional<double> value = number(letter);
  if (value && *value < 0) throw Refusal(words[letter - 'A']->text() + " must not be negative");
  return value;
}

void CommandLine::read(const LexedLine& line, int motion) {
  arguments_.clear();
  commands_.clear();
  skipped_.clear();
  read_codes(line);
  // Moves first, so that F and S find the move that the axes imply.
  for (const bool loose : {false, true}) {
    for (const Word* word : arguments_) {
      if (is_one_of(word->letter, "FS") == loose) place(*word, motion);
    }
  }
  leave_out_what_is_skipped();
  if (commands_.size() > 1) {
    std::ranges::stable_sort(
        commands_, {}, [](const Command& command) { return stage_of(command.rule.operation); });
  }
}

void CommandLine::read_codes(const LexedLine& line) {
  bool may_be_text = false;
  for (const Word& word : line.words) {
    if (may_be_text && word.number.empty()) return;
    if (word.letter != 'G' && word.letter != 'M') {
      arguments_.push_back(&word);
      continue;
    }
    const Code code = code_of(word);
    const Rule rule = rule_for(code, machine_);
    commands_.push_back({code, rule, &word});
    if (rule.reach == Reach::free_text) return;
    // M0 and M1 can have a message, and Prusa's M115 has a version such as U3.9.0.
    may_be_text = code == Code{'M', 115} ||
                  (rule.operation == Operation::skip &&
                   (rule.reach == Reach::all || (code.letter == 'M' && code.number <= 1)));
  }
  if (!line.problem.empty() && !may_be_text) throw Refusal(line.problem);
}

Command* CommandLine::owner_of(const Word& word) {
  Command* last = nullptr;
  Command* before = nullptr;
  Command* after = nullptr;
  Command* tool = nullptr;
  for (Command& command : commands_) {
    const bool precedes = command.written != nullptr && command.written < &word;
    if (precedes) last = &command;
    if (!is_one_of(word.letter, command.rule.takes)) continue;
    if (precedes) before = &command;
    if (!precedes && after == nullptr) after = &command;
    if (command.rule.operation == Operation::tool_on) tool = &command;
  }
  if (last != nullptr && last->rule.reach != Reach::taken) return last;
  if (tool != nullptr && (before == nullptr || before->rule.operation == Operation::move)) {
    return tool;
  }
  return before != nullptr ? before : after;
}

Command& CommandLine::implied_command(bool moves, int motion) {
  const Code code{'G', motion};
  if (moves) return commands_.emplace_back(Command{code, rule_for(code, machine_)});
  return commands_.emplace_back(Command{{}, {Operation::loose_words, "FS"}});
}

// Whether the word is for an axis or a tool that is not there, and can be left out.
bool CommandLine::machine_lacks(const Word& word, const Command* owner) {
  const Operation operation = owner != nullptr ? owner->rule.operation : Operation::move;
  if (operation == Operation::skip || operation == Operation::home) return false;
  const bool extrudes = machine_.motors[motor_e].present();
  const bool moves = operation == Operation::move;
  if (word.letter == 'T') {
    if (moves && extrudes && word.value != 0) {
      throw Refusal(word.text() + " selects another extruder, and the bench drives one");
    }
    return moves;
  }
  if (word.letter == 'E') {
    if (moves && !extrudes && !word.spaced) {
      throw Refusal(in_quotes(word.text()) +
                    " looks like an exponent, which G-code does not have, "
                    "and the machine has no extruder; write the number in full");
    }
    return !extrudes;
  }
  const bool lacking = word.letter == 'A' ? !machine_.motors[motor_a].present()
                                          : moves && is_one_of(word.letter, "BCUVW");
  if (lacking && moves && word.value != 0) {
    throw Refusal(fmt::format("{} moves an axis that the machine {} does not have", word.text(),
                              in_quotes(machine_.name)));
  }
  return lacking;
}

void CommandLine::place(const Word& word, int motion) {
  Command* owner = owner_of(word);
  if (machine_lacks(word, owner)) {
    skipped_.emplace_back(1, word.letter);
    // Without its only word, "G92 E0" would become another command.
    if (owner != nullptr && owner->rule.reach == Reach::all && arguments_.size() == 1) {
      commands_.erase(commands_.begin() + (owner - commands_.data()));
    }
    return;
  }
  if (owner == nullptr) {
    const bool has_move = std::ranges::any_of(commands_, [](const Command& command) {
      return command.rule.operation == Operation::move;
    });
    const bool moves = !has_move && is_one_of(word.letter, motion < 2 ? "XYZAE" : "XYZAEIJKR");
    if (word.number.empty())
      throw Refusal(fmt::format("{} has no number; give it one", word.letter));
    if (!moves && !is_one_of(word.letter, "FS")) {
      skipped_.emplace_back(1, word.letter);
      return;
    }
    owner = &implied_command(moves, motion);
  }
  const Word*& slot = owner->words[word.letter - 'A'];
  if (slot != nullptr && owner->rule.operation != Operation::skip) {
    throw Refusal(fmt::format("{} is given twice; keep one", word.letter));
  }
  slot = &word;
}

void CommandLine::leave_out_what_is_skipped() {
  const bool extrudes = machine_.motors[motor_e].present();
  for (Command& command : commands_) {
    Operation& operation = command.rule.operation;
    const Word* diameter = command.words['D' - 'A'];
    if (command.code == Code{'M', 200} && diameter != nullptr && diameter->value != 0 &&
        command.number('S').value_or(1) != 0) {
      throw Refusal("M200 (E as a volume) is not supported; have the slicer write E as a length");
    }
    const bool retracts = operation == Operation::retract_or_offset && !command.has_any("LXYZA");
    if (means_something_else(command) || (retracts && !extrudes)) operation = Operation::skip;
    if (operation == Operation::skip) {
      skipped_.push_back(command.code.name());
    } else if (command.rule.reach == Reach::all) {
      for (const Word*& word : command.words) {
        if (word == nullptr || is_one_of(word->letter, command.rule.takes)) continue;
        if (word->letter != 'T') skipped_.push_back(command.code.name() + ' ' + word->letter);
        word = nullptr;
      }
    }
  }
  std::erase_if(commands_,
                [](const Command& command) { return command.rule.operation == Operation::skip; });
}

void CommandLine::write(std::string& text) const {
  for (const Command& command : commands_) {
    if (command.written != nullptr) {
      append_word(*command.written, command.written->spaced, text);
    } else if (command.rule.operation == Operation::move) {
      text += text.empty() ? "G" : " G";
      text += static_cast<char>('0' + command.code.number);
    }
    for (const Word* word : arguments_) {
      if (command.words[word->letter - 'A'] == word) append_word(*word, word->spaced, text);
    }
  }
  if (text.size() > max_command_characters) {
    throw Refusal(
        fmt::format("the line has over {} characters without its comments; write fewer "
                    "digits",
                    max_command_characters));
  }
}

}  // namespace stepbench::harness::gcode
