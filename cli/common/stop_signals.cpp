#include "cli/common/stop_signals.hpp"

namespace stepbench::cli {
namespace {

volatile std::sig_atomic_t stop_signal_came = 0;

void note_stop_signal(int /*number*/) { stop_signal_came = 1; }

}  // namespace

StopSignals::StopSignals() {
  struct sigaction action {};
  action.sa_handler = note_stop_signal;
  action.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    sigaction(numbers[i], nullptr, &earlier_[i]);
    if (earlier_[i].sa_handler != SIG_IGN) sigaction(numbers[i], &action, nullptr);
  }
}

StopSignals::~StopSignals() {
  for (std::size_t i = 0; i < numbers.size(); ++i) sigaction(numbers[i], &earlier_[i], nullptr);
}

bool StopSignals::received() { return stop_signal_came != 0; }

}  // namespace stepbench::cli
