#include "harness/export/vcd_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "harness/export/signals.hpp"

namespace stepbench::harness {
namespace {

// sigrok makes a sample of every tick, so a finer one would only slow it down.
constexpr std::uint64_t vcd_ticks_per_us = 100;
// Codes count up from here, past `#` and `$`, which some readers take for the start of a keyword.
constexpr char first_vcd_code = '%';

std::uint64_t vcd_tick_of(Cycles time) {
  return (time * vcd_ticks_per_us + cycles_per_us / 2) / cycles_per_us;
}

}  // namespace

VcdWriter::VcdWriter(const std::filesystem::path& path, const Machine& machine, TimeWindow window)
    : file_(path), window_(window) {
  file_.write("$version stepbench $end\n$timescale 10 ns $end\n$scope module board $end\n");
  for (const auto& [name, pin] : exported_pins(machine)) {
    wires_.push_back({.pin = pin, .code = static_cast<char>(first_vcd_code + wires_.size())});
    file_.write(fmt::format("$var wire 1 {} {} $end\n", wires_.back().code, name));
  }
  file_.write("$upscope $end\n$enddefinitions $end\n");
}

void VcdWriter::on_edges(std::span<const PortEdge> edges) {
  for (const PortEdge& edge : edges) {
    if (edge.time > window_.to) return;
    advance_to(edge.time);
    for (Wire& wire : wires_) {
      if (wire.pin.port != edge.port || wire.period != 0) continue;
      set(wire, (edge.levels & wire.pin.mask()) != 0, edge.time);
    }
  }
}

void VcdWriter::on_pwm(const PwmChange& change) {
  if (change.time > window_.to) return;
  advance_to(change.time);
  for (Wire& wire : wires_) {
    if (wire.pin.port != change.port || wire.pin.bit != change.bit) continue;
    const Cycles period = std::max<Cycles>(change.period, 1);
    wire.pending_high = std::llround(change.high_share * static_cast<double>(period));
    if (period != wire.period) wire.next_change = never;
    wire.period = period;
    wire.next_change = std::min(wire.next_change, (change.time / period + 1) * period);
    next_pwm_change_ = std::min(next_pwm_change_, wire.next_change);
  }
}

void VcdWriter::finish(Cycles end) {
  const Cycles last = std::min(end, window_.to);
  advance_to(last);
  // Readers show a level only once some time has passed after it.
  if (open_) write_time(std::max(vcd_tick_of(last), tick_ + 1));
  file_.commit();
}

void VcdWriter::advance_to(Cycles time) {
  if (!open_) {
    skip_pwm_to(std::min(time, window_.from));
    if (time <= window_.from) return;
    open_ = true;
    write_time(vcd_tick_of(window_.from));
    for (Wire& wire : wires_) {
      wire.changed_at_tick = tick_;
      write_level(wire);
    }
  }
  draw_pwm_until(time);
}

void VcdWriter::draw_pwm_until(Cycles time) {
  while (next_pwm_change_ <= time) {
    Wire& wire = *std::ranges::min_element(wires_, {}, &Wire::next_change);
    const Cycles now = wire.next_change;
    if (now == next_pwm_change_) {
      const Cycles phase = now % wire.period;
      if (phase == 0) wire.high = wire.pending_high;
      const bool level = phase < wire.high;
      set(wire, level, now);
      const bool steady = phase == 0 && (wire.high == 0 || wire.high >= wire.period);
      wire.next_change = steady ? never : now - phase + (level ? wire.high : wire.period);
    }
    next_pwm_change_ = std::ranges::min_element(wires_, {}, &Wire::next_change)->next_change;
  }
}

// Ahead of the window nothing is written, so all but the last whole period can be left out.
void VcdWriter::skip_pwm_to(Cycles time) {
  if (next_pwm_change_ > time) return;
  for (Wire& wire : wires_) {
    if (wire.next_change > time) continue;
    wire.next_change = std::max(wire.next_change, time / wire.period * wire.period);
  }
  draw_pwm_until(time);
}

void VcdWriter::set(Wire& wire, bool level, Cycles time) {
  if (wire.level == level) return;
  wire.level = level;
  if (!open_) return;
  // A pulse shorter than a tick is widened to one, rather than lost.
  const std::uint64_t tick = std::max(vcd_tick_of(time), wire.changed_at_tick + 1);
  if (tick > tick_) write_time(tick);
  wire.changed_at_tick = tick_;
  write_level(wire);
}

void VcdWriter::write_level(const Wire& wire) {
  const std::array<char, 3> line{wire.level ? '1' : '0', wire.code, '\n'};
  file_.write({line.data(), line.size()});
}

void VcdWriter::write_time(std::uint64_t tick) {
  tick_ = tick;
  std::array<char, 24> line{'#'};
  char* end = std::to_chars(&line[1], &line.back(), tick).ptr;
  *end++ = '\n';
  file_.write({line.data(), end});
}

}  // namespace stepbench::harness
