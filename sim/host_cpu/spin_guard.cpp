#include "sim/host_cpu/spin_guard.hpp"

#include <unistd.h>

namespace stepbench::sim {

SpinGuard::SpinGuard(const Cycles& now, const std::atomic<bool>& in_harness, void (*escape)())
    : now_(now), in_harness_(in_harness), escape_(escape) {
  struct sigaction action {};
  action.sa_sigaction = on_signal;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaction(SIGVTALRM, &action, &previous_);

  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = SIGVTALRM;
  event.sigev_value.sival_ptr = this;
  event._sigev_un._tid = gettid();
  armed_ = timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer_) == 0;
  constexpr timespec quarter_second{0, 250'000'000};
  const itimerspec period{quarter_second, quarter_second};
  if (armed_) timer_settime(timer_, 0, &period, nullptr);
}

SpinGuard::~SpinGuard() {
  if (armed_) timer_delete(timer_);
  sigaction(SIGVTALRM, &previous_, nullptr);
}

void SpinGuard::on_signal(int /*signal*/, siginfo_t* info, void* /*context*/) {
  if (info->si_code != SI_TIMER) return;
  const auto& guard = *static_cast<const SpinGuard*>(info->si_value.sival_ptr);
  const Cycles now = guard.now_;
  const bool stuck = now == guard.last_seen_ && !guard.in_harness_.load(std::memory_order_relaxed);
  guard.last_seen_ = now;
  guard.strikes_ = stuck ? guard.strikes_ + 1 : 0;
  if (guard.strikes_ == 3) guard.escape_();
}

}  // namespace stepbench::sim
