// The numbers of a trace's series, each a whole number over time. They are part of the format.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/link/probe.hpp"

namespace stepbench::harness {

// Queue records by owner, in the order in which their bytes are stacked, from the bottom.
enum class OwnerGroup : std::uint8_t { other, switches, spindle, laser, extruder, stepper };
inline constexpr std::size_t owner_group_count = 6;

constexpr OwnerGroup group_of(std::uint8_t id) {
  namespace owner = core::probe::owner;
  if (id == owner::stepper) return OwnerGroup::stepper;
  if (id == owner::extruder) return OwnerGroup::extruder;
  if (id == owner::laser) return OwnerGroup::laser;
  if (id == owner::spindle) return OwnerGroup::spindle;
  return id >= owner::first_switch && id < owner::beeper ? OwnerGroup::switches : OwnerGroup::other;
}

using SeriesId = std::size_t;

namespace series {

inline constexpr std::size_t max_out_ports = 8;
inline constexpr std::size_t max_outputs = 24;
inline constexpr std::size_t max_exceptions = 64;
inline constexpr std::int32_t full_level = 10'000;

// Levels: a value holds until the next.
inline constexpr SeriesId queue_capacity = 0;  // bytes
inline constexpr SeriesId queue_moves = 1;
inline constexpr SeriesId state = 2;      // a probe::State
inline constexpr SeriesId line = 3;       // that the pins are running
inline constexpr SeriesId line_sent = 4;  // the last one
inline constexpr SeriesId host_capacity = 5;
inline constexpr SeriesId in_flight = 6;
inline constexpr SeriesId unaccepted = 7;
inline constexpr SeriesId unfinished = 8;
inline constexpr SeriesId paused = 9;
inline constexpr SeriesId queue_stack = 16;  // + OwnerGroup: its bytes and those of all beneath it
inline constexpr SeriesId queue_bytes = queue_stack + owner_group_count - 1;
inline constexpr SeriesId leading = 24;    // + OwnerGroup: 1 while a lead of that group runs
inline constexpr SeriesId following = 32;  // + OwnerGroup: 1 while an attached follow runs
inline constexpr SeriesId speed = 40;      // + motor: steps a second, signed
inline constexpr SeriesId step = 48;       // + motor: electrical
inline constexpr SeriesId dir = 56;        // + motor: electrical
inline constexpr SeriesId enabled = 64;    // + motor
inline constexpr SeriesId out_depth = 72;  // + port: messages
inline constexpr SeriesId output = 80;     // + output: 0 to full_level

// Events: a value belongs to its moment alone.
inline constexpr SeriesId first_event = 104;
inline constexpr SeriesId underrun = 104;
inline constexpr SeriesId host_mark = 105;    // + HostMark
inline constexpr SeriesId fired = 112;        // + OwnerGroup: a point follow
inline constexpr SeriesId out_dropped = 120;  // + port
inline constexpr SeriesId skew = 128;         // + output: cycles late
inline constexpr SeriesId interrupt = 152;    // + exception: cycles from entry to return

inline constexpr SeriesId count = interrupt + max_exceptions;

constexpr bool holds(SeriesId id) { return id < first_event; }
constexpr SeriesId of(SeriesId first, OwnerGroup group) {
  return first + static_cast<std::size_t>(group);
}

}  // namespace series
}  // namespace stepbench::harness
