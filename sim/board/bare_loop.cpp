#include "sim/board/bare_loop.hpp"

#include <systemc>

#include "sim/lpc1769/kernel.hpp"

namespace stepbench::sim {
namespace {

class Toggler final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Toggler);
  Toggler(const sc_core::sc_module_name& name, std::uint64_t edges)
      : sc_module(name), wanted_(edges) {
    SC_METHOD(toggle);
  }

  std::uint64_t made() const { return made_; }

 private:
  void toggle() {
    if (pin_.read() != (made_ % 2 != 0)) ++made_;
    if (made_ == wanted_) return;
    pin_.write(!pin_.read());
    next_trigger(interval_);
  }

  sc_core::sc_signal<bool> pin_{"pin"};
  sc_core::sc_time interval_{1, sc_core::SC_US};
  std::uint64_t wanted_;
  std::uint64_t made_ = 0;
};

}  // namespace

std::uint64_t run_bare_loop(std::uint64_t edges) {
  Kernel kernel;
  const auto toggler = std::make_unique<Toggler>("toggler", edges);
  kernel.run();
  return toggler->made();
}

}  // namespace stepbench::sim
