#include "harness/checks/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <variant>

#include "harness/checks/endstop_watch.hpp"
#include "harness/checks/follower.hpp"
#include "harness/checks/gap_watch.hpp"
#include "harness/checks/motor_inputs.hpp"
#include "harness/checks/speed_watch.hpp"
#include "harness/checks/timeline.hpp"
#include "harness/checks/tools.hpp"
#include "harness/report/wording.hpp"

namespace stepbench::harness {

using namespace checks;

// Routes the pins to the checker and the follower, and the follower's place to the watches. It
// judges what only shows when the motion is over: `position` and `stop_latency`.
class Judge::State final : Follower::Listener {
 public:
  State(const Scenario& scenario, JudgeObserver* observer, Mode mode)
      : scenario_(scenario),
        observer_(observer),
        follows_(mode == Mode::follow_job),
        inputs_(scenario),
        follower(scenario.limits, route_, findings_, *this),
        tools(scenario.machine, {scenario.limits, findings_, follower, observer}),
        speed_(scenario.limits, follower.position(), findings_),
        gaps_(scenario.limits, findings_),
        endstops_(scenario.machine) {
    if (follows_) expected_ = Steps{};
    if (!follows_) tools.count_only();
  }

  void on_edges(std::span<const PortEdge> edges) {
    for (const PortEdge& edge : edges) {
      pass_time(edge.time);
      const std::uint32_t changed =
          edge.levels ^ std::exchange(ports_.levels[edge.port], edge.levels);
      const std::uint32_t turned =
          edge.driven ^ std::exchange(ports_.driven[edge.port], edge.driven);
      if (inputs_.read(ports_, edge, changed, turned)) {
        const MotorPins& pins = inputs_.pins();
        if (pins.stepped != 0) on_step({pins.time, pins.stepped, pins.negative});
        inputs_.check(line());
        if (observer_ != nullptr) observed_.push_back(pins);
      }
      if (((changed | turned) & tools.pins_of(edge.port)) != 0) tools.read(ports_, edge.time);
      if (homing_) [[unlikely]] {
        endstops_.read(ports_);
      }
    }
    if (observed_.empty()) return;
    observer_->on_motor_pins(observed_);
    observed_.clear();
  }

  void pass_time(Cycles time) {
    now_ = std::max(now_, time);
    if (now_ >= coming_halt_) [[unlikely]] {
      begin_halt();
    }
  }

  std::uint64_t expect(const JobLine& line) {
    ++tickets_;
    if (!follows_) return tickets_;
    tools.start(now_);
    for (const Action& action : line.actions) {
      if (const auto* move = std::get_if<Move>(&action)) {
        route_.add_move(*move, line.number);
        (homings_.empty() ? expected_ : homings_.back().end) = move->end_steps;
      } else if (const auto* change = std::get_if<OutputChange>(&action)) {
        Order order{change->value, line.number, tickets_, route_.moves_added()};
        if (moves_ended_ == order.after_move) order.reached = order.opened = now_;
        tools.expect(change->output, order);
      } else if (const auto* dwell = std::get_if<Dwell>(&action)) {
        route_.add_wait(from_seconds(dwell->seconds));
      } else if (const auto* heater = std::get_if<SetHeater>(&action)) {
        if (heater->wait) route_.add_wait(never);
      } else if (const auto* homing = std::get_if<Homing>(&action)) {
        route_.add_barrier();
        homings_.push_back({homing->axes, homing->motors, line.number});
      }
    }
    return tickets_;
  }

  void begin_homing(Cycles time) {
    pass_time(time);
    if (homing_) return;
    if (follows_ && !halt_) settle_up(time);
    homing_ = true;
    endstops_.begin(ports_);
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      homing_pulses_[motor] -= inputs_.checker().figures(motor).pulses;
    }
  }

  void end_homing(Cycles time) {
    pass_time(time);
    if (!homing_) return;
    stop_counting_homing();
    if (homings_.empty()) return;
    const PendingHoming homing = homings_.front();
    homings_.pop_front();
    check_homed(homing, time);
    Steps position = follower.position();
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      if (!homing.motors[motor]) continue;
      position[motor] = 0;
      origin_[motor] = inputs_.checker().figures(motor).position_steps;
      if (expected_) (*expected_)[motor] = 0;
    }
    if (homing.end) expected_ = homing.end;
    route_.pass_barrier();
    follower.restart_at(position);
  }

  void halt(Cycles time, Cycles earliest = never) {
    if (!halt_) {
      coming_halt_ = std::min(coming_halt_, time);
      earliest_halt_ = std::min(earliest_halt_, earliest);
    }
    pass_time(now_);
  }

  void recover(Cycles time) {
    halt(time);
    pass_time(time);
    end_halt(time);
    route_.clear();
    homings_.clear();
    moves_ended_ = route_.moves_added();
    follower.restart_at(Steps(follower.position()));
    speed_.forget();
    gaps_.forget();
    if (follows_) tools.start(time);
  }

  Judgement finish(Cycles time, bool complete) {
    pass_time(time);
    if (halt_) {
      end_halt(time);
    } else if (follows_ && complete && !homing_) {
      settle_up(time);
    } else if (homing_ || !follower.idle()) {
      cut_short();
    }
    if (homing_) stop_counting_homing();
    speed_.forget();
    tools.finish(time);

    Checker& checker = inputs_.checker();
    Judgement judgement{.outputs = tools.judgements(),
                        .motion_s = timeline.motion_s(),
                        .max_follow_error_steps = follower.max_follow_error_steps(),
                        .ran_to_end = follows_ && !dropped_moves_ && findings_.placed(),
                        .violations = checker.violations(),
                        .warnings = checker.warnings()};
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      MotorJudgement& result = judgement.motors[motor];
      result.figures = checker.figures(motor);
      result.figures.position_steps -= origin_[motor];
      result.figures.pulses -= homing_pulses_[motor];
      if (expected_) result.expected_steps = (*expected_)[motor];
    }
    std::ranges::copy(findings_.violations(), std::back_inserter(judgement.violations));
    std::ranges::stable_sort(judgement.violations, {}, &Violation::time_s);
    return judgement;
  }

  std::uint32_t line() const {
    return homing_ && !homings_.empty() ? homings_.front().line : follower.line();
  }

 private:
  struct PendingHoming {
    std::array<bool, 3> axes;
    PerMotor<bool> motors;
    std::uint32_t line;
    std::optional<Steps> end;  // of the moves after it
  };

  void on_step(const StepEvent& step) {
    if (halt_) [[unlikely]] {
      last_halted_step_ = step;
    }
    if (homing_) return follower.count(step);
    follows_ ? follower.on_step(step) : follower.count(step);
    timeline.on_step(step.time);
  }

  void on_enter(const Segment& segment, Cycles time, std::int64_t missed_by) override {
    timeline.leave_out(segment.wait_before);
    if (timeline.on_line({time, segment.line}) && observer_ != nullptr) {
      observer_->on_line(time, segment.line);
    }
    if (halt_) return;
    speed_.on_enter(segment, time, missed_by);
    gaps_.on_enter(segment, missed_by);
    tools.on_enter(segment, time);
  }

  void on_stride(const Segment& segment, Cycles time, std::int64_t done) override {
    if (halt_) return;
    speed_.on_stride(segment, time, done);
    gaps_.on_stride(time);
    tools.on_stride(segment, time, done);
  }

  void on_stray() override { gaps_.forget(); }

  void on_leave(const Segment& segment, Cycles time) override {
    if (segment.ends_move()) moves_ended_ = segment.move_number;
    tools.on_leave(segment, time);
  }

  // All that the firmware was sent is done, so the motors have to be at rest where the job ends.
  void settle_up(Cycles time) {
    speed_.come_to_rest();
    follower.close(time);
    speed_.forget();
    gaps_.forget();
    if (!expected_) return;
    const double limit = scenario_.limits.position_steps;
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      const std::int64_t steps = inputs_.checker().figures(motor).position_steps - origin_[motor];
      const auto error = static_cast<double>(std::abs(steps - (*expected_)[motor]));
      if (error <= limit) continue;
      findings_.add(
          "position", motor_names[motor], {time, follower.line()},
          {fmt::format("ended at step {}, and the G-code at step {}", signed_with_commas(steps),
                       signed_with_commas((*expected_)[motor])),
           error, limit, "steps"});
    }
  }

  // Positions count from here, so a firmware that only says it has homed must not pass.
  void check_homed(const PendingHoming& homing, Cycles time) {
    for (std::size_t axis = 0; axis < homing.axes.size(); ++axis) {
      if (!homing.axes[axis] || !endstops_.missed(axis)) continue;
      findings_.add("position", motor_names[axis], {time, homing.line},
                    {"homing ended, and the endstop was never pressed", 0, 1, "presses"});
    }
  }

  void stop_counting_homing() {
    homing_ = false;
    timeline.leave_out(never);
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      homing_pulses_[motor] += inputs_.checker().figures(motor).pulses;
    }
  }

  void cut_short() {
    dropped_moves_ = true;
    expected_.reset();
  }

  void begin_halt() {
    const Moment moment{std::exchange(coming_halt_, never), line()};
    halt_ = moment;
    last_halted_step_ = {};
    tools.halt(moment);
    const Cycles earliest = std::exchange(earliest_halt_, never);
    findings_.withdraw("output_order", std::max(earliest, timeline.last_step()));
  }

  void end_halt(Cycles time) {
    if (!halt_) return;
    const Moment halt = *halt_;
    halt_.reset();
    if (homing_ || !homings_.empty() || !follower.idle()) cut_short();
    if (homing_) stop_counting_homing();
    tools.finish(time);
    const double limit_ms = scenario_.limits.stop_latency_ms;
    if (last_halted_step_.time <= halt.time + from_ms(limit_ms)) return;
    const Cycles latency = last_halted_step_.time - halt.time;
    findings_.add("stop_latency", motor_names[std::countr_zero(last_halted_step_.motors)],
                  {halt.time + from_ms(limit_ms), halt.line},
                  {fmt::format("still stepped {} after the halt, and {:g} ms are allowed",
                               time_text(latency), limit_ms),
                   to_ms(latency), limit_ms, "ms"});
  }

  const Scenario& scenario_;
  JudgeObserver* observer_;
  bool follows_;
  Ports ports_;
  MotorInputs inputs_;
  Findings findings_;
  Route route_;

 public:
  Follower follower;
  Tools tools;
  Timeline timeline;

 private:
  SpeedWatch speed_;
  GapWatch gaps_;
  EndstopWatch endstops_;
  std::vector<MotorPins> observed_;
  Cycles now_ = 0;

  std::uint64_t tickets_ = 0;
  std::uint64_t moves_ended_ = 0;
  std::optional<Steps> expected_;  // at the end of the moves before the next homing
  bool dropped_moves_ = false;

  std::deque<PendingHoming> homings_;
  bool homing_ = false;
  Steps origin_{};  // the checker's count at each motor's last homing
  PerMotor<std::uint64_t> homing_pulses_{};

  Cycles coming_halt_ = never;
  Cycles earliest_halt_ = never;
  std::optional<Moment> halt_;
  StepEvent last_halted_step_{};
};

Judge::Judge(const Scenario& scenario, JudgeObserver* observer, Mode mode)
    : state_(std::make_unique<State>(scenario, observer, mode)) {}

Judge::~Judge() = default;

void Judge::on_edges(std::span<const PortEdge> edges) { state_->on_edges(edges); }

void Judge::on_pwm(const PwmChange& change) {
  state_->pass_time(change.time);
  state_->tools.on_pwm(change);
}

std::uint64_t Judge::expect(const JobLine& line) { return state_->expect(line); }

void Judge::on_accepted(std::uint64_t ticket, Cycles time) {
  state_->tools.on_accepted(ticket, time);
}

void Judge::begin_homing(Cycles time) { state_->begin_homing(time); }
void Judge::end_homing(Cycles time) { state_->end_homing(time); }
void Judge::halt(Cycles time, Cycles earliest) { state_->halt(time, earliest); }
void Judge::recover(Cycles time) { state_->recover(time); }

Steps Judge::position_steps() const { return state_->follower.position(); }
std::uint32_t Judge::line() const { return state_->line(); }

std::optional<std::uint32_t> Judge::line_at(Cycles time) const {
  return state_->timeline.line_at(time);
}

bool Judge::idle() const { return state_->follower.idle(); }

Judgement Judge::finish(Cycles time, bool complete) { return state_->finish(time, complete); }

}  // namespace stepbench::harness
