#include "hil/serial/real_target.hpp"

#include <QtCore/QCoreApplication>
#include <clocale>

#include "harness/base/error.hpp"

namespace stepbench::hil {
namespace {

[[noreturn]] void refuse_fault(const std::string& event) {
  throw harness::RunError("the event '" + event +
                          "' cannot be done to real hardware; run this scenario on sim or emu");
}

}  // namespace

void start_qt() {
  if (QCoreApplication::instance() != nullptr) return;
  static int argc = 1;
  static std::string name = "stepbench";
  static char* argv = name.data();
  // Never destroyed: Qt's own statics may go first when the program ends.
  [[maybe_unused]] static const auto* application = new QCoreApplication(argc, &argv);
  // Qt has just taken on the user's locale, which may write numbers with a comma.
  std::setlocale(LC_ALL, "C");
}

RealTarget::RealTarget() { start_qt(); }

void RealTarget::run_until(harness::Cycles deadline, std::vector<harness::TimedByte>& received) {
  bool line_ended = false;
  do {
    pollfd ready{descriptor(), POLLIN, 0};
    clock_.wait(deadline, {&ready, 1});
    const std::string bytes = take_arrived((ready.revents & (POLLHUP | POLLERR | POLLNVAL)) != 0);
    const harness::Cycles time = now();
    for (const char byte : bytes) received.push_back({time, byte});
    line_ended = bytes.find('\n') != std::string::npos;
  } while (!line_ended && now() < deadline);
}

void RealTarget::set_pin(std::uint8_t /*port*/, std::uint8_t /*bit*/, bool /*level*/) {
  refuse_fault("set_pin");
}

void RealTarget::block_interrupts(harness::Cycles /*length*/) { refuse_fault("block_interrupts"); }

void RealTarget::reset() { refuse_fault("reset"); }

}  // namespace stepbench::hil
