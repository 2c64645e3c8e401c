// The stand-in controller's two TCP ports: one that greets, and one for the session.
#pragma once

#include <poll.h>

#include <memory>
#include <vector>

#include "hil/board/controller.hpp"
#include "hil/rmi/address.hpp"

namespace stepbench::hil {

class ControllerPort {
 public:
  // Listens on this address alone; with port 0, on one that the system picks. Throws InputError.
  ControllerPort(const rmi::Address& address, Controller& controller);
  ~ControllerPort();

  rmi::Address address() const;
  // Those that call for serve() when they are readable.
  std::vector<pollfd> descriptors() const;
  // Carries what there is, each way, without waiting.
  void serve();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace stepbench::hil
