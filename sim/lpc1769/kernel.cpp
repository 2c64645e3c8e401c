#include "sim/lpc1769/kernel.hpp"

#include <pthread.h>

#include <systemc>

// AddressSanitizer's, and null in a build without it.
extern "C" {
[[gnu::weak]] void __sanitizer_start_switch_fiber(void**, const void*, std::size_t);
[[gnu::weak]] void __sanitizer_finish_switch_fiber(void*, const void**, std::size_t*);
}

// The SystemC library has a main() that calls this, so it must exist. Our programs have their own.
int sc_main(int /*argc*/, char** /*argv*/) { return 1; }

namespace stepbench::sim {
namespace {

// On its way back from a thread, SystemC tells AddressSanitizer that the main stack is empty. The
// next exception would then be reported as a fault.
void tell_sanitizer_of_main_stack() {
  if (__sanitizer_start_switch_fiber == nullptr) return;
  thread_local void* bottom = nullptr;
  thread_local std::size_t size = 0;
  if (pthread_attr_t thread; size == 0 && pthread_getattr_np(pthread_self(), &thread) == 0) {
    pthread_attr_getstack(&thread, &bottom, &size);
    pthread_attr_destroy(&thread);
  }
  void* fake_stack = nullptr;
  __sanitizer_start_switch_fiber(&fake_stack, bottom, size);
  __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
}

}  // namespace

Kernel::Kernel() : context_(std::make_unique<sc_core::sc_simcontext>()) { select(); }

Kernel::~Kernel() {
  select();
  context_.reset();
  sc_core::sc_curr_simcontext = sc_core::sc_default_global_context;
}

void Kernel::select() { sc_core::sc_curr_simcontext = context_.get(); }

void Kernel::elaborate() {
  select();
  context_->elaborate();
}

void Kernel::run() {
  select();
  sc_core::sc_start();
  tell_sanitizer_of_main_stack();
}

}  // namespace stepbench::sim
