#include "sim/board/cpu_thread.hpp"

namespace stepbench::sim {

CpuThread::CpuThread(const sc_core::sc_module_name& name, Kernel& kernel, Chip& chip, Cpu& cpu)
    : sc_module(name),
      EventSource(chip.backplane().agenda),
      kernel_(kernel),
      chip_(chip),
      cpu_(cpu) {
  SC_THREAD(run);
  // The listener, and so the whole judge, is called on this stack.
  set_stack_size(std::size_t{4} << 20);
}

CpuThread::~CpuThread() {
  if (!running_) return;
  chip_.observer().listen(nullptr);
  ending_ = true;
  chip_.backplane().reset_requested = true;
  schedule(now_ + 1);
  kernel_.run();
}

void CpuThread::run_until(Cycles horizon) {
  if (!failure_) {
    schedule(horizon);
    kernel_.run();
  }
  if (failure_) std::rethrow_exception(failure_);
}

void CpuThread::run() {
  // The boot ROM's time. It also keeps a firmware that resets at once from stopping the clock.
  constexpr Cycles boot_time = 100 * harness::cycles_per_us;
  running_ = true;
  try {
    for (Cycles time = 0; !ending_;) {
      chip_.reset(time);
      time = cpu_.run(time + boot_time);
      chip_.advance_to(time);
    }
  } catch (...) {
    failure_ = std::current_exception();
  }
  running_ = false;
}

void CpuThread::on_event(Cycles now) {
  if (ending_) return schedule(now + harness::cycles_per_ms);
  now_ = now;
  chip_.observer().in_harness.store(true, std::memory_order_relaxed);
  sc_core::sc_pause();
  wait(to_kernel_time(now) - sc_core::sc_time_stamp());
  chip_.observer().in_harness.store(false, std::memory_order_relaxed);
}

}  // namespace stepbench::sim
