#include "hil/session/session.hpp"

#include "harness/base/error.hpp"
#include "harness/scenario/scenario.hpp"
#include "hil/serial/serial_target.hpp"

namespace stepbench::hil {

harness::Report run_on_hardware(const harness::Scenario& scenario, const Connection& connection,
                                harness::RunOptions options) {
  if (connection.port.empty()) {
    throw harness::InputError(scenario.name, 0,
                              "the target hil needs --port; 'stepbench ports' lists the ports");
  }
  const auto target = open_serial_target(connection.port, scenario.link.baud);
  return harness::run(scenario, *target, options);
}

}  // namespace stepbench::hil
