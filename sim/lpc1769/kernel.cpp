#include "sim/lpc1769/kernel.hpp"

#include <systemc>

// The SystemC library has a main() that calls this, so it must exist. Our programs have their own.
int sc_main(int /*argc*/, char** /*argv*/) { return 1; }

namespace stepbench::sim {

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
}

}  // namespace stepbench::sim
