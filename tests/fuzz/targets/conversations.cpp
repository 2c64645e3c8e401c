// What comes over a wire: a board's and a robot's replies, and a sender's packets.
#include <cmath>

#include "hil/board/controller.hpp"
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

// Takes the front of `bytes`, up to and with a line feed.
std::string_view take_line(std::string_view& bytes) {
  const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
  bytes.remove_prefix(line.size());
  return line;
}

}  // namespace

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
