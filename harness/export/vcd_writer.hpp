// The machine's pins as a Value Change Dump, for PulseView, GTKWave and sigrok-cli.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "harness/config/machine.hpp"
#include "harness/export/exports.hpp"
#include "harness/report/output_file.hpp"
#include "harness/target/target.hpp"

namespace stepbench::harness {

// One-bit signals only, as sigrok reads no others. A hardware PWM, which the target gives as a
// duty, is drawn as the square wave that the pin would show.
class VcdWriter {
 public:
  VcdWriter(const std::filesystem::path& path, const Machine& machine, TimeWindow window);

  void on_edges(std::span<const PortEdge> edges);
  void on_pwm(const PwmChange& change);
  // Throws RunError if the file could not be written.
  void finish(Cycles end);

 private:
  struct Wire {
    Pin pin;
    char code = 0;
    bool level = false;
    std::uint64_t changed_at_tick = 0;
    Cycles period = 0;  // not 0 once the pin is a hardware PWM
    Cycles high = 0;
    Cycles pending_high = 0;  // the hardware latches a duty when the next period starts
    Cycles next_change = never;
  };

  void advance_to(Cycles time);
  void draw_pwm_until(Cycles time);
  void skip_pwm_to(Cycles time);
  void set(Wire& wire, bool level, Cycles time);
  void write_level(const Wire& wire);
  void write_time(std::uint64_t tick);

  OutputFile file_;
  TimeWindow window_;
  std::vector<Wire> wires_;
  Cycles next_pwm_change_ = never;
  std::uint64_t tick_ = 0;
  bool open_ = false;  // the window has begun, and its first levels are written
};

}  // namespace stepbench::harness
