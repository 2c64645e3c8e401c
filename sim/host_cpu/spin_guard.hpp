// Gets the thread back from native firmware that loops without ever coming to the seam.
#pragma once

#include <atomic>
#include <csignal>
#include <ctime>

#include "sim/lpc1769/clock.hpp"

namespace stepbench::sim {

// It counts the thread's own CPU time, so a busy machine or a debugger does not set it off.
class SpinGuard {
 public:
  // `escape` is called from a signal handler, and must not return, once `now` has stood still for
  // about a second with `in_harness` false.
  SpinGuard(const Cycles& now, const std::atomic<bool>& in_harness, void (*escape)());
  ~SpinGuard();
  SpinGuard(const SpinGuard&) = delete;
  SpinGuard& operator=(const SpinGuard&) = delete;

 private:
  static void on_signal(int signal, siginfo_t* info, void* context);

  const volatile Cycles& now_;
  const std::atomic<bool>& in_harness_;
  void (*escape_)();
  mutable Cycles last_seen_ = never;
  mutable int strikes_ = 0;
  timer_t timer_{};
  bool armed_ = false;
  struct sigaction previous_ {};
};

}  // namespace stepbench::sim
