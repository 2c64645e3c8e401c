#include "hil/board/virtual_board.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/base/error.hpp"
#include "harness/run/observation.hpp"
#include "hil/board/controller_port.hpp"
#include "hil/board/core_arm.hpp"
#include "hil/board/homing_watch.hpp"
#include "hil/serial/pseudo_terminal.hpp"
#include "hil/serial/wall_clock.hpp"

namespace stepbench::hil {
namespace {

using harness::Cycles;
using harness::cycles_per_ms;

constexpr Cycles pace_slice = cycles_per_ms;
// Time that the computer could not keep up with is made good only this far, as a sender would see
// more as a board that runs too fast.
constexpr Cycles most_lag = 20 * cycles_per_ms;
constexpr Cycles publish_interval = 100 * cycles_per_ms;
// Bytes that come during the start-up would be lost, so it is over before the port appears.
constexpr Cycles core_boot = 100 * cycles_per_ms;
constexpr Cycles other_boot = 2500 * cycles_per_ms;

// What senders connect to.
class Front {
 public:
  virtual ~Front() = default;
  virtual std::string port() const = 0;
  // Carries bytes each way, and lets time pass up to `deadline` at most.
  virtual void serve_until(Cycles deadline) = 0;
  virtual std::vector<pollfd> descriptors() const = 0;
};

class SerialFront final : public Front {
 public:
  SerialFront(const std::filesystem::path& link, harness::Channel& board)
      : link_(link), terminal_(link), board_(board) {}

  std::string port() const override { return link_; }

  void serve_until(Cycles deadline) override {
    constexpr std::size_t batch_bytes = 256;
    // The rest waits in the terminal, so a sender is held to the baud rate.
    const std::string sent = terminal_.read(line_has_room() ? batch_bytes : 0);
    if (!sent.empty()) line_free_at_ = board_.send(sent);
    received_.clear();
    board_.run_until(deadline, received_);
    std::string replies;
    for (const harness::TimedByte& byte : received_) replies += byte.value;
    terminal_.write(replies);
  }

  std::vector<pollfd> descriptors() const override {
    if (!line_has_room()) return {};
    return {{terminal_.descriptor(), POLLIN, 0}};
  }

 private:
  bool line_has_room() const { return line_free_at_ <= board_.now() + 2 * pace_slice; }

  std::string link_;
  PseudoTerminal terminal_;
  harness::Channel& board_;
  std::vector<harness::TimedByte> received_;
  Cycles line_free_at_ = 0;
};

class RobotFront final : public Front {
 public:
  RobotFront(const rmi::Address& address, harness::Channel& board,
             const harness::Scenario& scenario, std::function<harness::Steps()> steps)
      : arm_(board, scenario, std::move(steps)), controller_(arm_), port_(address, controller_) {}

  std::string port() const override { return std::string(rmi::scheme) + port_.address().text(); }

  void serve_until(Cycles deadline) override {
    arm_.run_until(deadline);
    controller_.advance();
    port_.serve();
  }

  std::vector<pollfd> descriptors() const override { return port_.descriptors(); }

 private:
  CoreArm arm_;
  Controller controller_;
  ControllerPort port_;
};

// Returns the real time that the simulation fell behind by.
Cycles keep_pace(Front& front, const harness::Target& target, harness::Observation& observation,
                 HomingWatch& watch, const std::function<bool()>& stop_asked) {
  const WallClock clock;
  const Cycles start = target.now();
  Cycles lost = 0;
  Cycles next_publish = 0;
  while (!stop_asked() && !observation.cpu_faulted() && observation.recording().error().empty()) {
    const Cycles due = start + clock.now() - lost;
    const Cycles lag = due - std::min(due, target.now());
    lost += lag - std::min(lag, most_lag);
    front.serve_until(target.now() + std::min(lag, pace_slice));
    watch.flush();
    if (target.now() >= due) {
      std::vector<pollfd> descriptors = front.descriptors();
      clock.wait(clock.now() + pace_slice / 2, descriptors);
    }
    if (target.now() < next_publish) continue;
    next_publish = target.now() + publish_interval;
    observation.recording().to_trace(
        [&](harness::TraceWriter& trace) { trace.publish(target.now()); });
  }
  return lost;
}

void boot(harness::Channel& board, Cycles length, const std::function<bool()>& stop_asked) {
  std::vector<harness::TimedByte> banner;
  while (board.now() < length && !stop_asked()) board.run_until(board.now() + most_lag, banner);
}

}  // namespace

harness::Report serve_board(const harness::Scenario& scenario, harness::Target& target,
                            const BoardSetup& setup) {
  const WallClock wall;
  harness::Observation observation(scenario, setup.exports, harness::Judge::Mode::pulses_only);
  HomingWatch watch(scenario.machine, observation, *observation.judge());
  target.listen(watch);
  boot(target, scenario.firmware ? other_boot : core_boot, setup.stop_asked);
  std::unique_ptr<Front> front;
  if (setup.rmi) {
    front = std::make_unique<RobotFront>(*setup.rmi, target, scenario, [&] {
      watch.flush();
      return observation.judge()->position_steps();
    });
  } else {
    front = std::make_unique<SerialFront>(setup.link, target);
  }
  setup.on_ready(front->port());

  Cycles lost = 0;
  std::string error;
  try {
    lost = keep_pace(*front, target, observation, watch, setup.stop_asked);
  } catch (const harness::RunError& stopped) {
    error = stopped.what();
  }
  watch.flush();
  harness::Report report = observation.report(target, false);
  watch.correct(report);
  report.scenario = front->port();
  report.error = error;
  report.time.wall_s = harness::to_seconds(wall.now());
  constexpr double noticeable_share = 0.1;
  if (static_cast<double>(lost) > noticeable_share * static_cast<double>(wall.now())) {
    report.warnings.push_back(fmt::format(
        "this computer could not keep the board to real time, and it fell {:.2f} s behind",
        harness::to_seconds(lost)));
  }
  if (std::ranges::all_of(report.motors,
                          [](const auto& motor) { return motor.second.pulses == 0U; })) {
    report.warnings.emplace_back("no motor made a step, so there was nothing to check");
  }
  observation.recording().finish(target.now(), report);
  return report;
}

}  // namespace stepbench::hil
