// A simulated board, paced to real time, for senders outside the bench.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "harness/export/exports.hpp"
#include "harness/report/report.hpp"
#include "harness/scenario/scenario.hpp"
#include "harness/target/target.hpp"
#include "hil/rmi/address.hpp"

namespace stepbench::hil {

struct BoardSetup {
  std::filesystem::path link;       // to a pseudo-terminal; or else
  std::optional<rmi::Address> rmi;  // where it listens as a robot controller
  harness::Exports exports;
  // Called once a sender may connect, with what to give as --port.
  std::function<void(const std::string& port)> on_ready;
  std::function<bool()> stop_asked;
};

// Serves one sender after another until it is asked to stop, and gives what the pins did, with no
// verdict. Throws InputError if the link, the address or an export cannot be had.
harness::Report serve_board(const harness::Scenario& scenario, harness::Target& target,
                            const BoardSetup& setup);

}  // namespace stepbench::hil
