// A machine and an interpreter for it, as the tests of the job reader need them.
#pragma once

#include <gmock/gmock.h>

#include <sstream>
#include <string>
#include <vector>

#include "harness/job/job.hpp"
#include "harness/scenario/scenario.hpp"
#include "tests/support/refusal.hpp"

namespace stepbench::harness {

class Reading {
 public:
  // `settings` are as --set takes them.
  explicit Reading(const std::string& name = "printer",
                   const std::vector<std::string>& settings = {})
      : machine(machine_with(name, settings)), interpreter_(machine, "job") {}

  // Interprets all the lines, and gives the last.
  JobLine run(const std::string& lines) {
    std::istringstream stream(lines);
    JobLine last;
    for (std::string line; std::getline(stream, line);) last = reader().interpret(line, ++number_);
    return last;
  }

  // The actions of one kind on the last line.
  template <class Kind>
  std::vector<Kind> all(const std::string& lines) {
    std::vector<Kind> found;
    for (const Action& action : run(lines).actions) {
      if (const auto* kind = std::get_if<Kind>(&action)) found.push_back(*kind);
    }
    return found;
  }

  Move move(const std::string& lines) { return all<Move>(lines).at(0); }
  double output(const std::string& lines) { return all<OutputChange>(lines).at(0).value; }
  std::string sent(const std::string& lines) { return run(lines).text; }

  Position position(const std::string& lines) {
    run(lines);
    return reader().position();
  }

  Steps steps(const std::string& lines) {
    run(lines);
    return reader().steps();
  }

  std::string refusal(const std::string& lines) {
    return test::refusal([&] { run(lines); });
  }

  JobSurvey survey(const std::string& lines) const { return survey_job({"job", lines}, machine); }
  Interpreter& reader() { return interpreter_; }

  Machine machine;

 private:
  static Machine machine_with(const std::string& name, std::vector<std::string> settings) {
    settings.push_back("machine=" + name);
    return default_scenario(settings).machine;
  }

  Interpreter interpreter_;
  std::uint32_t number_ = 0;
};

inline auto is_at(double x, double y, double z, double e = 0, double a = 0) {
  return testing::Pointwise(testing::DoubleNear(1e-6), Position{x, y, z, e, a});
}

}  // namespace stepbench::harness
