// What users write: jobs, configs and scenarios.
#include <cmath>

#include "core/gcode/parser.hpp"
#include "core/link/wire.hpp"
#include "harness/job/job.hpp"
#include "harness/scenario/scenario.hpp"
#include "tests/fuzz/targets/targets.hpp"

namespace stepbench::fuzz {
namespace {

// Between them they have every module and every kind of arm. Coarse pieces keep the search quick.
const std::vector<harness::Machine>& varied_machines() {
  static const std::vector<harness::Machine> machines{
      harness::default_scenario({"config.beeper.pin=1.31", "config.mm_max_arc_error=1"}).machine,
      harness::default_scenario(
          {"machine=laser", "config.arm_solution=corexy", "config.mm_max_arc_error=1"})
          .machine,
      harness::default_scenario({"machine=mill", "config.delta_step_pin=2.3",
                                 "config.delta_dir_pin=0.22", "config.mm_max_arc_error=1"})
          .machine,
      harness::default_scenario(
          {"machine=delta", "config.delta_segments_per_second=0", "config.mm_per_line_segment=50"})
          .machine};
  return machines;
}

void require_sound_survey(const harness::JobSource& source, const harness::Machine& machine) {
  const harness::JobSurvey survey = harness::survey_job(source, machine);
  require(std::isfinite(survey.ideal_s) && survey.ideal_s >= 0, "the job's time is no number");
}

// The firmware gets JobLine::text, so that must mean what the line did.
void require_same_when_sent(const harness::JobSource& source, const harness::Machine& machine) {
  harness::JobReader reader(source, machine);
  harness::Interpreter receiver(machine);
  core::gcode::Parser parser;
  while (const harness::JobLine* line = reader.next()) {
    require(parser.parse(line->text).empty(), "the core cannot parse " + line->text);
    std::size_t actions = 0;
    require(reads([&] { actions = receiver.interpret(line->text).actions.size(); }) &&
                actions == line->actions.size() && receiver.steps() == reader.interpreter().steps(),
            "as sent, the line means something else: " + line->text);
  }
}

}  // namespace

bool job(std::string_view bytes) {
  const harness::JobSource source{"job", std::string(bytes)};
  bool accepted = false;
  for (const harness::Machine& machine : varied_machines()) {
    accepted |= reads([&] {
      require_sound_survey(source, machine);
      require_same_when_sent(source, machine);
    });
  }
  return accepted;
}

bool core_parser(std::string_view bytes) {
  core::gcode::Parser parser;
  while (!bytes.empty()) {
    std::string_view line = take_line(bytes).substr(0, core::wire::max_line_bytes);
    if (line.ends_with('\n')) line.remove_suffix(1);
    if (!parser.parse(line).empty()) return false;
    for (core::gcode::Command command; parser.next(command);) {
      for (char letter = 'A'; letter <= 'Z'; ++letter) {
        require(std::isfinite(command.get_float(letter)), "a word's value is no number");
      }
    }
  }
  return true;
}

bool config(std::string_view bytes) {
  return reads([&] {
    const auto machine = harness::make_machine(harness::Config::parse(bytes, "config"));
    harness::settings_block(machine);
    require_sound_survey({"job", "G28\nM3\nM106\nG10\nG1 X0.1 Z0.1 E1 F600\nG11\nM104 S20\n"},
                         machine);
  });
}

bool scenario(std::string_view bytes) {
  return reads([&] { harness::parse_scenario(bytes, as_file("").replace_filename("s.toml")); });
}

}  // namespace stepbench::fuzz
