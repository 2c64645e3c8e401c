// Which stage set the pace of a stream, and for how long.
#pragma once

#include "harness/base/time.hpp"
#include "harness/streamer/device.hpp"

namespace stepbench::harness {

struct StageTimes {
  double event_s = 0;     // a pause or a feed hold
  double producer_s = 0;  // the window had room, and there was nothing to send
  double baud_s = 0;      // the line was full, one way or the other
  double faults_s = 0;    // lost and damaged lines, outages
  double burst_s = 0;     // the window had room, and the tick's burst was spent
  double window_s = 0;    // the window was full while the device had room
  double device_s = 0;    // the device had all that it could take
};

// Cuts the run into short slices, and gives each to the one stage that limited it. Totals would
// hide a line that is full only in the curves of a print.
class StageMeter {
 public:
  // What the streamer was waiting for.
  enum class Wait { nothing, event, producer, tick, window };

  void add(Cycles length, Wait wait, const Device& device);
  StageTimes times(const Device& device) const;

 private:
  void close_slice(const DeviceLoad& load);

  StageTimes times_;
  DeviceLoad load_;  // at the start of the slice
  Cycles length_ = 0;
  Cycles producer_ = 0;
  Cycles tick_ = 0;
};

}  // namespace stepbench::harness
