// What comes over a wire: a board's and a robot's replies, and what a sender sends them.
#include <cmath>
#include <utility>

#include "core/link/wire.hpp"
#include "harness/streamer/gcode_device.hpp"
#include "harness/streamer/streamer.hpp"
#include "hil/board/controller.hpp"
#include "hil/rmi/rmi_device.hpp"
#include "sim/board/targets.hpp"
#include "tests/fuzz/targets/targets.hpp"

namespace stepbench::fuzz {
namespace {

// Is wherever it was last sent.
class InstantArm : public hil::Arm {
 public:
  void move(const hil::Point& to, double speed_mm_s, double blend) override {
    require(std::isfinite(to[0] + to[1] + to[2]) && speed_mm_s > 0 && blend >= 0 && blend <= 1,
            "the arm was given a move that it cannot make");
    place = to;
  }
  void abort() override {}
  void hold(bool /*held*/) override {}
  harness::Cycles now() const override { return time; }
  std::uint64_t unfinished() const override { return 0; }
  bool ready() const override { return true; }
  bool faulted() const override { return false; }
  hil::Point position() const override { return place; }

  hil::Point place{};
  harness::Cycles time = 0;
};

std::string with_seals(std::string_view bytes) {
  std::string sealed;
  while (!bytes.empty()) {
    const std::string_view line = take_line(bytes);
    if (!line.starts_with('=') || !line.ends_with('\n')) {
      sealed += line;
      continue;
    }
    const std::string_view body = line.substr(1, line.size() - 2);
    sealed.append(body).append(core::wire::Seal(body).view()).push_back('\n');
  }
  return sealed;
}

// Says a line every 5 ms, whatever it is sent, and then falls silent.
class Recording : public harness::Channel {
 public:
  explicit Recording(std::string_view bytes) : rest_(bytes) {}

  harness::Cycles now() const override { return now_; }
  harness::Cycles send(std::string_view /*bytes*/) override { return now_; }
  void run_until(harness::Cycles deadline, std::vector<harness::TimedByte>& received) override {
    const bool speaks = !rest_.empty() && next_ <= deadline;
    now_ = std::max(now_, speaks ? next_ : deadline);
    if (!speaks) return;
    next_ += pace;
    for (const char byte : take_line(rest_)) received.push_back({now_, byte});
  }

 private:
  static constexpr harness::Cycles pace = 5 * harness::cycles_per_ms;

  std::string_view rest_;
  harness::Cycles now_ = 0;
  harness::Cycles next_ = pace;
};

class TwoMoves : public harness::Producer {
 public:
  explicit TwoMoves(const harness::Machine& machine) : job_({"job", "G1 X1\nG1 Y1\n"}, machine) {}

  Supply next(harness::Command& command) override {
    const harness::JobLine* line = job_.next();
    if (line == nullptr) return Supply::sealed;
    command = {*line, line->number};
    return Supply::command;
  }

 private:
  harness::JobReader job_;
};

// Whether the job completes against these replies.
template <class MakeDevice>
bool streams(std::string_view replies, MakeDevice make_device) {
  static const harness::Scenario scenario = harness::default_scenario({"host.timeout_s=0.2"});
  constexpr harness::Cycles patience = harness::cycles_per_ms * 600'000;
  Recording channel(replies);
  const auto device = make_device(channel, scenario);
  TwoMoves producer(scenario.machine);
  harness::StreamObserver observer;
  harness::Streamer streamer(*device, scenario.host, producer, observer);
  try {
    while (streamer.busy()) {
      require(channel.now() < patience, "the host waits for ever on a silent device");
      streamer.run_until(channel.now() + patience);
    }
  } catch (const harness::RunError&) {
    return false;
  } catch (const harness::InputError&) {
    return false;
  }
  device->figures();
  return streamer.state() == harness::Streamer::State::complete;
}

class FaultWatch : public harness::TargetListener {
  void on_violation(const harness::Violation& violation) override {
    require(violation.rule != "cpu_fault", violation.what);
  }
};

}  // namespace

bool whole_core(std::string_view bytes) {
  static const auto settings = harness::settings_block(
      harness::default_scenario({"link.baud=3750000", "config.beeper.pin=1.31",
                                 "config.laser_module_enable=true",
                                 "config.laser_module_pwm_pin=2.4"})
          .machine);
  FaultWatch watch;
  const auto board = sim::make_sim_target(settings);
  board->listen(watch);
  std::vector<harness::TimedByte> received;
  const auto pass_ms = [&](harness::Cycles ms) {
    const harness::Cycles end = board->now() + ms * harness::cycles_per_ms;
    while (board->now() < end) board->run_until(end, received);
    std::string said;
    for (const harness::TimedByte& byte : std::exchange(received, {})) said += byte.value;
    return said;
  };
  pass_ms(20);
  board->send(with_seals(bytes));
  const std::string answers = pass_ms(100);
  return answers.find("ok") != std::string::npos && answers.find("rror") == std::string::npos;
}

bool board_replies(std::string_view bytes) {
  return streams(with_seals(bytes), [](auto& channel, const auto& scenario) {
    return harness::make_gcode_device(channel, scenario, {.profile = true});
  });
}

bool rmi_replies(std::string_view bytes) { return streams(bytes, hil::rmi::make_rmi_device); }

bool rmi_controller(std::string_view bytes) {
  InstantArm arm;
  hil::Controller controller(arm);
  while (!bytes.empty()) {
    controller.receive(take_line(bytes));
    arm.time += harness::from_seconds(1);
    controller.advance();
  }
  const std::string output = controller.take_output();
  for (std::string_view rest = output; !rest.empty();) {
    require(hil::rmi::Packet::parse(take_line(rest)).has_value(), "an answer is no packet");
  }
  return arm.place != hil::Point{};
}

}  // namespace stepbench::fuzz
