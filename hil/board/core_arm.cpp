#include "hil/board/core_arm.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/base/error.hpp"
#include "harness/streamer/gcode_device.hpp"

namespace stepbench::hil {
namespace {

// This link is the controller's inside, and must never be what holds the arm back.
harness::Scenario with_open_window(harness::Scenario scenario) {
  scenario.host = {
      .window = harness::Window::completed, .capacity = 32, .burst = 32, .tick_ms = 0.25};
  return scenario;
}

}  // namespace

CoreArm::CoreArm(harness::Channel& board, const harness::Scenario& scenario,
                 std::function<harness::Steps()> steps)
    : scenario_(with_open_window(scenario)),
      steps_(std::move(steps)),
      interpreter_(scenario_.machine),
      device_(harness::make_gcode_device(board, scenario_)),
      streamer_(*device_, scenario_.host, *this, *this) {}

void CoreArm::run_until(harness::Cycles deadline) {
  streamer_.run_until(deadline);
  if (!aborting_ || streamer_.busy()) return;
  interpreter_.halt(steps_());
  streamer_.restart();
  aborting_ = false;
}

void CoreArm::move(const Point& to, double speed_mm_s, double blend) {
  ++given_;
  // The speed at a corner goes with the root of the junction deviation. With no blend the arm is
  // at rest already.
  if (blend > 0 && std::exchange(blend_, blend) != blend) {
    add_line(
        fmt::format("M205 X{:.8f}", scenario_.machine.limits.junction_deviation_mm * blend * blend),
        given_ - 1);
  }
  constexpr double slowest_mm_min = 0.001;
  add_line(fmt::format("G1 X{:.4f} Y{:.4f} Z{:.4f} F{:.3f}", to[0], to[1], to[2],
                       std::max(speed_mm_s * 60, slowest_mm_min)),
           given_);
}

void CoreArm::add_line(const std::string& text, std::uint64_t ticket) {
  try {
    if (!out_of_reach_) lines_.push_back({interpreter_.interpret(text), ticket});
  } catch (const harness::InputError& /*refused*/) {
    out_of_reach_ = true;
  }
}

void CoreArm::abort() {
  lines_.clear();
  finished_ = given_;
  blend_ = -1;  // its line may have been dropped
  out_of_reach_ = false;
  aborting_ = true;
  if (streamer_.busy()) streamer_.stop();
}

bool CoreArm::ready() const {
  return !aborting_ && !faulted() && streamer_.state() != harness::Streamer::State::connecting;
}

Point CoreArm::position() const {
  const harness::Position tool = interpreter_.settings()->position_at(steps_());
  return {tool[0], tool[1], tool[2]};
}

harness::Producer::Supply CoreArm::next(harness::Command& command) {
  if (lines_.empty()) return Supply::dry;
  command = std::move(lines_.front());
  lines_.pop_front();
  return Supply::command;
}

void CoreArm::on_completed(harness::Cycles /*time*/, std::uint64_t ticket) {
  finished_ = std::max(finished_, ticket);
}

}  // namespace stepbench::hil
