// Reads a whole job ahead of its run: what is refused shows before anything moves.
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "harness/base/error.hpp"
#include "harness/job/ideal_time.hpp"
#include "harness/job/job.hpp"
#include "harness/job/limits.hpp"

namespace stepbench::harness {
namespace {

class Surveyor {
 public:
  void add(const JobLine& line) {
    ++survey_.commands;
    survey_.bytes += line.text.size();
    if (line.homes) ++survey_.homings;
    for (const Action& action : line.actions) {
      if (const auto* move = std::get_if<Move>(&action)) {
        add_move(*move);
      } else if (!std::holds_alternative<OutputChange>(action)) {
        add_stop(action);
      }
    }
  }

  // A lower bound, known at once: the planner may not have settled the last moves yet.
  double least_seconds() const { return std::max(time_.seconds(), cruising_s_) + survey_.dwell_s; }

  JobSurvey finish() {
    time_.stop();
    survey_.ideal_s = time_.seconds();
    return survey_;
  }

 private:
  void add_stop(const Action& action) {
    time_.stop();
    if (const auto* dwell = std::get_if<Dwell>(&action)) survey_.dwell_s += dwell->seconds;
    if (const auto* homing = std::get_if<Homing>(&action)) include(homing->position);
    const auto* heater = std::get_if<SetHeater>(&action);
    if (heater != nullptr && heater->wait) ++survey_.heater_waits;
  }

  void add_move(const Move& move) {
    ++survey_.moves;
    Steps steps = move.start_steps;
    for (std::uint32_t index = 0; index < move.pieces; ++index) {
      const Piece piece = piece_of(move, index);
      const Steps end =
          index + 1 == move.pieces ? move.end_steps : move.settings->steps_at(piece.end);
      if (end == steps) continue;
      for (std::size_t motor = 0; motor < motor_count; ++motor) {
        survey_.pulses[motor] += std::abs(end[motor] - steps[motor]);
      }
      steps = end;
      include(piece.end);
      time_.add(piece, move.settings->limits);
      cruising_s_ += piece.length_mm / piece.speed_mm_s;
    }
    if (move.exact_stop || move.solo) time_.stop();
  }

  void include(const Position& point) {
    for (std::size_t axis = 0; axis < motor_count; ++axis) {
      survey_.lowest[axis] = std::min(survey_.lowest[axis], point[axis]);
      survey_.highest[axis] = std::max(survey_.highest[axis], point[axis]);
    }
  }

  JobSurvey survey_;
  IdealTime time_;
  double cruising_s_ = 0;
};

}  // namespace

JobSurvey survey_job(const JobSource& source, const Machine& machine) {
  JobReader reader(source, machine);
  const auto require_in_time = [&](double seconds) {
    if (seconds <= max_simulated_s) return;
    throw InputError(source.path.string(), source.lines_before + reader.lines_read(),
                     fmt::format("by this line the job takes over {:.0f} days, the most that the "
                                 "bench simulates; look for a wrong feed or dwell",
                                 max_simulated_s / (24 * 3600)));
  };
  Surveyor surveyor;
  while (const JobLine* line = reader.next()) {
    surveyor.add(*line);
    require_in_time(surveyor.least_seconds());
  }
  JobSurvey survey = surveyor.finish();
  require_in_time(survey.ideal_s + survey.dwell_s);
  if (survey.commands == 0 && !source.text) {
    throw InputError(source.path.string(), 0, "holds no G-code to run");
  }
  survey.lines = reader.lines_read();
  survey.end_steps = reader.interpreter().steps();
  survey.warnings = reader.interpreter().warnings();
  return survey;
}

}  // namespace stepbench::harness
