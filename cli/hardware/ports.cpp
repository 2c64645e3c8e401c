// stepbench ports
#include <fmt/core.h>

#include <memory>

#include "cli/common/output.hpp"
#include "cli/hardware/commands.hpp"
#include "harness/report/wording.hpp"
#include "hil/serial/serial_target.hpp"

namespace stepbench::cli {
namespace {

int print_ports(bool json) {
  const std::vector<hil::PortInfo> ports = hil::list_ports();
  for (const hil::PortInfo& port : ports) {
    using harness::json_string;
    put(stdout,
        json ? fmt::format(R"({{"device":{},"usb_id":{},"description":{},"serial_number":{}}})"
                           "\n",
                           json_string(port.device), json_string(port.usb_id),
                           json_string(port.description), json_string(port.serial_number))
             : harness::printable(fmt::format("{:<16} {:<10} {} {}\n", port.device, port.usb_id,
                                              port.description, port.serial_number)));
  }
  if (ports.empty())
    put(stderr, "No serial ports. 'stepbench board --link PATH' makes a virtual one.\n");
  return conclude({}, {});
}

}  // namespace

Command ports_command() {
  auto json = std::make_shared<bool>();
  return {.name = "ports",
          .summary = "List the serial ports, without opening them",
          .options = {{"--json", "", "One JSON object a port", json.get()}},
          .run = [json] { return print_ports(*json); }};
}

}  // namespace stepbench::cli
