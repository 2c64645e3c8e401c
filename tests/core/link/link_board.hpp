// The core's real link, between a UART that keeps time and a machine that only counts lines.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/link/link.hpp"
#include "harness/target/target.hpp"

namespace stepbench::test {

// One at a time, since it stands behind the seam. It refuses a line that holds "BAD".
class LinkBoard final : public harness::Channel, private core::link::Listener {
 public:
  using Cycles = harness::Cycles;

  explicit LinkBoard(const core::settings::Block& block = {});
  ~LinkBoard() override;

  Cycles now() const override { return now_; }
  Cycles send(std::string_view bytes) override;
  void run_until(Cycles deadline, std::vector<harness::TimedByte>& received) override;

  // Sends the bytes, and returns the lines that come within that time.
  std::vector<std::string> exchange(std::string_view bytes, double wait_ms = 100);
  void reset();
  // As a kill button does.
  void halt() { halt_wanted_ = true; }
  double programmed_baud() const;
  Cycles byte_time() const { return 10 * harness::cycles_per_second / settings.baud; }

  std::uint32_t read(std::uint32_t address);
  void write(std::uint32_t address, std::uint32_t value);

  core::settings::Block settings;
  Cycles move_time = 0;  // of each line that starts with G1
  std::size_t queue_moves = 32;
  bool takes_lines = true;
  bool transmitter_stuck = false;  // until the UART is set up again

  std::vector<std::string> run;  // all that the machine has accepted
  std::int32_t moves_done = 0;
  bool in_alarm = false;
  bool held = false;
  bool host_went_silent = false;

 private:
  struct Queued {
    std::uint32_t number;
    bool moves;
  };

  void on_realtime(core::link::Realtime command) override;
  void on_link_activity() override {}
  void on_host_silent() override { host_went_silent = halt_wanted_ = true; }
  core::link::Telemetry telemetry() const override;
  void run_machine();
  void work_on_line(const core::link::Line& line);

  std::optional<core::link::Link> link_;
  Cycles now_ = 0;
  Cycles next_tick_ = 0;
  std::deque<harness::TimedByte> wire_in_;
  std::deque<char> receive_fifo_;
  std::deque<char> transmit_fifo_;
  std::uint32_t line_control_ = 0;
  std::uint32_t latch_ = 0;
  std::uint32_t fraction_ = 0;

  std::optional<core::link::Line> line_;
  std::deque<Queued> queue_;
  Cycles moved_for_ = 0;
  bool halt_wanted_ = false;
  bool status_wanted_ = false;
};

}  // namespace stepbench::test
