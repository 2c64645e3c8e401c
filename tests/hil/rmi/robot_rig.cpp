#include "tests/hil/rmi/robot_rig.hpp"

#include <algorithm>

#include "hil/rmi/rmi_device.hpp"
#include "sim/board/targets.hpp"

namespace stepbench::test {
namespace {

std::unique_ptr<harness::Target> watched_board(const harness::Machine& machine,
                                               harness::TargetListener& listener) {
  auto board = sim::make_sim_target(harness::settings_block(machine));
  board->listen(listener);
  return board;
}

}  // namespace

RobotRig::RobotRig()
    : scenario_(harness::default_scenario({"link.baud=921600"})),
      observation_(scenario_, {}, harness::Judge::Mode::pulses_only),
      board_(watched_board(scenario_.machine, observation_)),
      arm_(*board_, scenario_, [this] { return steps(); }),
      controller_(arm_) {
  while (!arm_.ready() && now() < harness::cycles_per_second)
    arm_.run_until(now() + harness::cycles_per_ms);
}

harness::Report RobotRig::run(const std::string& toml) {
  const harness::Scenario scenario = harness::parse_scenario(toml, "robot.toml", {"target=hil"});
  return harness::run(scenario, *this, {.make_device = [&scenario](harness::Target& channel) {
                        return hil::rmi::make_rmi_device(channel, scenario);
                      }});
}

std::string RobotRig::exchange(const std::string& line, double ms) {
  if (!line.empty()) send(line + "\r\n");
  std::vector<harness::TimedByte> received;
  const harness::Cycles end = now() + harness::from_seconds(ms / 1000);
  while (now() < end) run_until(end, received);
  std::string text;
  for (const harness::TimedByte& byte : received) text += byte.value;
  return text;
}

std::vector<hil::rmi::Packet> RobotRig::requests_named(const std::string& name) const {
  std::vector<hil::rmi::Packet> packets;
  for (const std::string& text : requests) {
    const auto packet = hil::rmi::Packet::parse(text);
    if (packet && packet->name() == name) packets.push_back(*packet);
  }
  return packets;
}

std::string RobotRig::terminations() const {
  std::string letters;
  for (const auto& motion : requests_named("FRC_LinearMotion")) {
    letters += motion.string("TermType").value_or("?").front();
  }
  return letters;
}

double RobotRig::slowest_mm_s(double from_mm, double to_mm) const {
  constexpr std::size_t window_ms = 4;
  double slowest = HUGE_VAL;
  for (std::size_t ms = window_ms; ms < x_mm_.size(); ++ms) {
    if (x_mm_[ms] < from_mm || x_mm_[ms] > to_mm) continue;
    slowest = std::min(slowest, (x_mm_[ms] - x_mm_[ms - window_ms]) * 1000 / window_ms);
  }
  return slowest;
}

harness::Cycles RobotRig::send(std::string_view bytes) {
  std::string text = requests.emplace_back(bytes);
  if (on_request) on_request(text);
  controller_.receive(text);
  return now();
}

void RobotRig::run_until(harness::Cycles deadline, std::vector<harness::TimedByte>& received) {
  const harness::Cycles next_sample = x_mm_.size() * harness::cycles_per_ms;
  if (replies_.empty()) arm_.run_until(std::max(now(), std::min(deadline, next_sample)));
  if (now() >= next_sample) x_mm_.push_back(arm_.position()[0]);
  controller_.advance();
  if (now() >= next_reply_) {
    next_reply_ = now() + reply_interval;
    std::string text = controller_.take_output();
    if (on_replies && !text.empty()) on_replies(text);
    replies_ += text;
  }
  const std::size_t count = std::min(bytes_per_read, replies_.size());
  for (const char byte : replies_.substr(0, count)) received.push_back({now(), byte});
  replies_.erase(0, count);
}

}  // namespace stepbench::test
