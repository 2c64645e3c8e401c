// A SystemC kernel that is not the process's only one.
#pragma once

#include <memory>

namespace sc_core {
class sc_simcontext;
}

namespace stepbench::sim {

// SystemC cannot start again once it has run, but it keeps all its state in one object. With one of
// these for each board, a process may run one case after another. It must outlive its modules.
class Kernel {
 public:
  // Modules that are built from here on belong to it.
  Kernel();
  ~Kernel();
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;

  // Makes it the one that SystemC's free functions act on.
  void select();
  // Ends elaboration, which completes the binding of sockets.
  void elaborate();
  // Until a process pauses it, or nothing is left to do.
  void run();

 private:
  std::unique_ptr<sc_core::sc_simcontext> context_;
};

}  // namespace stepbench::sim
