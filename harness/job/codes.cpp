#include "harness/job/codes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "harness/text/words.hpp"

namespace stepbench::harness::gcode {
namespace {

// The tables are by tenths: G92.1 is 921.
int tenths_of(const Code& code) { return code.number * 10 + code.subcode; }

std::optional<Rule> g_rule(int tenths, const Machine& machine) {
  using enum Operation;
  const Rule homing{home, "XYZ", Reach::all};
  const Rule parking{park, "XYZA"};
  switch (tenths) {
    case 0:
    case 10: return Rule{move, "XYZAEFS"};
    case 20:
    case 30: return Rule{move, "XYZAEFSIJKRP"};
    case 40: return Rule{dwell, "PS", Reach::all};
    case 100: return Rule{retract_or_offset, "LPXYZA", Reach::all};
    case 110: return Rule{machine.motors[motor_e].present() ? recover : skip, "", Reach::all};
    case 170:
    case 180:
    case 190: return Rule{plane};
    case 200:
    case 210: return Rule{units};
    case 280: return machine.grbl_mode ? parking : homing;
    case 282: return machine.grbl_mode ? homing : parking;
    case 530: return Rule{machine_coordinates};
    case 540:
    case 550:
    case 560:
    case 570:
    case 580:
    case 590: return Rule{work_offset};
    case 610:
    case 640: return Rule{path_mode, "PQ"};
    case 900:
    case 910: return Rule{distance_mode};
    case 920:
    case 921: return Rule{set_position, "XYZAE", Reach::all};
    case 940: return Rule{feed_mode};
    case 1230: return Rule{machine.beeper ? beep : skip, "S", Reach::all};
    case 290:
    case 291:
    case 292:
    case 320: return Rule{skip, "", Reach::all};
    case 90:
    case 150:
    case 400:
    case 430:
    case 490:
    case 500:
    case 611:
    case 690:
    case 800:
    case 911:
    case 970:
    case 980:
    case 990: return Rule{skip, "H"};
    default: return std::nullopt;
  }
}

std::optional<Rule> m_rule(int tenths, const Machine& machine) {
  using enum Operation;
  const bool has_tool = machine.laser || machine.spindle;
  const bool extrudes = machine.motors[motor_e].present();
  switch (tenths) {
    case 20:
    case 300: return Rule{end_program};
    case 30:
    case 40: return Rule{has_tool ? tool_on : skip, "S"};
    case 50: return Rule{has_tool ? tool_off : skip};
    case 170:
    case 180:
    case 840: return Rule{motor_power, "XYZAE", Reach::all};
    case 820:
    case 830: return Rule{extruder_mode};
    case 920: return Rule{steps_per_mm, "XYZAE", Reach::all};
    case 1050:
    case 1150:
    case 1190:
    case 9990: return Rule{send_only, "", Reach::all};
    case 1120: return Rule{halt};
    case 1140:
    case 1141:
    case 1142:
    case 1143: return Rule{report_position, "", Reach::all};
    case 2030: return Rule{speed_limits, "XYZAES", Reach::all};
    case 2031: return Rule{speed_limits, "XYZAE", Reach::all};
    case 2040: return Rule{acceleration, "XYZAES", Reach::all};
    case 2050: return Rule{corners, "XZS", Reach::all};
    case 2200: return Rule{speed_factor, "S", Reach::all};
    case 2210: return Rule{extrudes ? flow_factor : skip, "S", Reach::all};
    case 4000: return Rule{drain, "", Reach::all};
    case 9070: return Rule{send_only, "XYZAE", Reach::all};
    case 230:
    case 280:
    case 320:
    case 1170:
    case 1180:
    case 2910:
    case 4860:
    case 9280: return Rule{skip, "", Reach::free_text};
    default: return std::nullopt;
  }
}

struct Lack {
  char letter;
  int first;
  int last;
  std::string_view what;
  std::string_view advice;
};

constexpr std::string_view write_moves = "have the CAM program write plain moves";
constexpr std::string_view set_in_config = "set it in the machine's config";
constexpr std::string_view take_out = "take it out of the job";
constexpr std::array<Lack, 19> lacks{{
    {'G', 5, 5, "a spline", write_moves},
    {'G', 28, 28, "a stored position", take_out},
    {'G', 30, 31, "probing, or a stored position", take_out},
    {'G', 33, 33, "threading", take_out},
    {'G', 38, 38, "probing", take_out},
    {'G', 41, 42, "cutter compensation", "have the CAM program compensate the path"},
    {'G', 43, 44, "a tool length offset", "use G92 or G10 L2"},
    {'G', 65, 66, "a macro call", write_moves},
    {'G', 73, 76, "a canned cycle", write_moves},
    {'G', 81, 89, "a canned cycle", write_moves},
    {'G', 90, 90, "absolute arc centres", "have the CAM program write relative ones"},
    {'G', 93, 95, "another mode of feed", "have the CAM program use G94"},
    {'M', 97, 99, "a subroutine", write_moves},
    {'M', 206, 206, "a home offset", set_in_config},
    {'M', 207, 208, "a setting of retraction", set_in_config},
    {'M', 290, 290, "a baby step", take_out},
    {'M', 306, 306, "a home offset", set_in_config},
    {'M', 665, 666, "a delta's geometry", set_in_config},
    {'M', 808, 808, "a loop", take_out},
}};

void refuse_if_lacking(const Code& code) {
  for (const Lack& lack : lacks) {
    if (code.letter == lack.letter && code.number >= lack.first && code.number <= lack.last) {
      throw Refusal(
          fmt::format("{} ({}) is not supported; {}", code.name(), lack.what, lack.advice));
    }
  }
  if (code.letter == 'G') {
    throw Refusal(code.name() +
                  " is not supported, and may change the path; take it out of the job");
  }
}

bool drives_a_switch(const Code& code, const Machine& machine) {
  return std::ranges::any_of(machine.switches, [&](const SwitchConfig& config) {
    return code.is(config.on) || code.is(config.off);
  });
}

bool sets_a_heater(const Code& code, const Machine& machine) {
  return code.subcode == 0 && std::ranges::any_of(machine.heaters, [&](const HeaterConfig& config) {
           return code.number == config.set_m_code || code.number == config.wait_m_code;
         });
}

}  // namespace

std::string Code::name() const {
  return subcode == 0 ? fmt::format("{}{}", letter, number)
                      : fmt::format("{}{}.{}", letter, number, subcode);
}

Code code_of(const Word& word) {
  constexpr double highest_code = 99'999;
  const double tenths = std::round(word.value * 10);
  if (word.number.empty() || !is_ascii_digit(word.number.front()) || word.value > highest_code ||
      std::abs(word.value * 10 - tenths) > 1e-6) {
    throw Refusal(in_quotes(word.text()) + " is no code; write one such as G1, M106 or G92.1");
  }
  return {word.letter, static_cast<int>(tenths) / 10, static_cast<int>(tenths) % 10};
}

int stage_of(Operation operation) {
  using enum Operation;
  int stage = 0;
  for (const Operation first :
       {loose_words, send_only, dwell, retract_or_offset, move, report_position}) {
    if (operation >= first) ++stage;
  }
  return stage;
}

Rule rule_for(const Code& code, const Machine& machine) {
  const bool is_m = code.letter == 'M';
  if (is_m && sets_a_heater(code, machine)) return {Operation::heater, "S", Reach::all};
  const std::optional<Rule> known = (is_m ? m_rule : g_rule)(tenths_of(code), machine);
  if (known && known->operation != Operation::skip) return *known;
  // Mills put their one-digit M-codes on the lines of moves.
  const Reach reach = is_m && code.number < 10 ? Reach::taken : Reach::all;
  if (drives_a_switch(code, machine)) return {Operation::send_only, "S", reach};
  if (known) return *known;
  refuse_if_lacking(code);
  return {Operation::skip, "PQ", reach};
}

}  // namespace stepbench::harness::gcode
