// Stores the motors' pins, and derives their speeds and the toolpath from them.
#pragma once

#include <deque>
#include <optional>

#include "harness/job/kinematics.hpp"
#include "harness/trace/series_writer.hpp"
#include "harness/trace/trace_info.hpp"

namespace stepbench::harness {

class MotionRecorder {
 public:
  MotionRecorder(ChunkWriter& file, SeriesWriter& series, const TraceInfo& info);

  void add(const MotorPins& pins);
  // Takes effect once the pins have caught up with `time`.
  void on_homed(Cycles time, const Position& tool_mm, const Steps& steps);
  void write();
  void finish();

 private:
  // A speed is the mean over a few milliseconds, since single intervals of a slower motor jitter
  // by a step of the fastest.
  struct SpeedMeter {
    Cycles window_start = never;  // `never` at rest
    Cycles last_step = 0;
    Cycles last_interval = 0;
    std::int32_t steps = 0;  // since window_start, signed
  };
  struct Fix {
    Cycles time = 0;
    Steps steps{};
  };
  struct Homed {
    Fix fix;
    Position tool_mm;
  };

  void meter_step(std::size_t motor, Cycles time, bool negative);
  void close_window(std::size_t motor);
  void stop(std::size_t motor);
  void stop_if_idle(std::size_t motor, Cycles now);

  void offer(const Fix& fix);
  void keep(const Fix& fix, bool jump);
  void end_segment();
  void move_origin(const Homed& homed);

  SeriesWriter& series_;
  PinEncoder pins_;
  PathEncoder path_;
  Kinematics kinematics_;
  PerMotor<double> steps_per_mm_{};
  PerMotor<double> origin_mm_{};  // the actuators at step 0
  PerMotor<SpeedMeter> meters_;
  std::optional<MotorPins> last_pins_;
  std::deque<Homed> homings_;

  Fix now_;        // as of the last step
  Fix anchor_;     // the last point kept
  Fix candidate_;  // the furthest that a straight segment from the anchor has reached
  PerMotor<double> min_slope_{};
  PerMotor<double> max_slope_{};
};

}  // namespace stepbench::harness
