#include "harness/trace/motion_recorder.hpp"

#include <cmath>
#include <limits>

namespace stepbench::harness {
namespace {

constexpr Cycles speed_window = 5 * cycles_per_ms;
constexpr Cycles path_interval = cycles_per_ms;
constexpr double path_tolerance_steps = 1.5;

std::int32_t rounded_to_int32(double value) {
  return std::isnan(value) ? 0 : std::lround(std::clamp(value, -2e9, 2e9));
}

}  // namespace

MotionRecorder::MotionRecorder(ChunkWriter& file, SeriesWriter& series, const TraceInfo& info)
    : series_(series), pins_(file), path_(file), kinematics_(info.geometry) {
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const TraceMotor& described = info.motors[motor];
    steps_per_mm_[motor] = described.steps_per_mm > 0 ? described.steps_per_mm : 1;
  }
  move_origin({});
}

void MotionRecorder::add(const MotorPins& pins) {
  for (; !homings_.empty() && homings_.front().fix.time < pins.time; homings_.pop_front()) {
    move_origin(homings_.front());
  }
  pins_.add(pins, now_.steps);
  if (pins_.full()) pins_.write();
  for_each_pin_change(last_pins_ ? &*last_pins_ : nullptr, pins,
                      [&](SeriesId id, int level) { series_.summarise(id, pins.time, level); });
  if (!last_pins_) {
    for (std::size_t motor = 0; motor < motor_count; ++motor) {
      series_.record(series::speed + motor, pins.time, 0);
    }
  }
  last_pins_ = pins;
  if (pins.stepped == 0) return;

  if (pins.time - candidate_.time >= path_interval) {
    offer(now_);
    for (std::size_t motor = 0; motor < motor_count; ++motor) stop_if_idle(motor, pins.time);
  }
  now_.time = pins.time;
  count_steps(pins, now_.steps);
  for (unsigned left = pins.stepped & 0x1FU; left != 0; left &= left - 1) {
    const int motor = std::countr_zero(left);
    meter_step(motor, pins.time, (pins.negative >> motor & 1) != 0);
  }
}

void MotionRecorder::on_homed(Cycles time, const Position& tool_mm, const Steps& steps) {
  homings_.push_back({{time, steps}, tool_mm});
}

void MotionRecorder::write() {
  pins_.write();
  path_.write();
}

void MotionRecorder::finish() {
  for (; !homings_.empty(); homings_.pop_front()) {
    move_origin(homings_.front());
    // No edge follows, so repeat the levels to give the new positions a chunk.
    MotorPins levels = last_pins_.value_or(MotorPins{});
    levels.time = now_.time;
    levels.stepped = 0;
    if (last_pins_) pins_.add(levels, now_.steps);
  }
  for (std::size_t motor = 0; motor < motor_count; ++motor) stop(motor);
  end_segment();
}

void MotionRecorder::meter_step(std::size_t motor, Cycles time, bool negative) {
  SpeedMeter& meter = meters_[motor];
  if (meter.window_start == never) {
    meter = {.window_start = time, .last_step = time, .last_interval = cycles_per_second};
    return;
  }
  if (meter.steps != 0 && (meter.steps < 0) != negative) close_window(motor);
  meter.steps += negative ? -1 : 1;
  meter.last_interval = time - meter.last_step;
  meter.last_step = time;
  if (time - meter.window_start >= speed_window) close_window(motor);
}

void MotionRecorder::close_window(std::size_t motor) {
  SpeedMeter& meter = meters_[motor];
  if (meter.last_step > meter.window_start) {
    series_.record(
        series::speed + motor, meter.window_start,
        rounded_to_int32(meter.steps / to_seconds(meter.last_step - meter.window_start)));
  }
  meter.window_start = meter.last_step;
  meter.steps = 0;
}

void MotionRecorder::stop(std::size_t motor) {
  SpeedMeter& meter = meters_[motor];
  if (meter.window_start == never) return;
  close_window(motor);
  series_.record(series::speed + motor, meter.last_step, 0);
  meter.window_start = never;
}

// A slow motor's long intervals are no stops: only a gap that breaks its rhythm is.
void MotionRecorder::stop_if_idle(std::size_t motor, Cycles now) {
  const SpeedMeter& meter = meters_[motor];
  const Cycles patience = std::clamp(4 * meter.last_interval, 2 * speed_window, cycles_per_second);
  if (now - meter.last_step > patience) stop(motor);
}

// Swinging-door compression: the segment grows while one slope for each motor still passes within
// the tolerance of every fix since the anchor.
void MotionRecorder::offer(const Fix& fix) {
  if (fix.time <= candidate_.time) return;
  const auto slope = [&](std::size_t motor, double offset_steps) {
    return (static_cast<double>(fix.steps[motor] - anchor_.steps[motor]) + offset_steps) /
           static_cast<double>(fix.time - anchor_.time);
  };
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    const double needed = slope(motor, 0);
    if (needed >= min_slope_[motor] && needed <= max_slope_[motor]) continue;
    keep(candidate_, false);
    break;
  }
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    min_slope_[motor] = std::max(min_slope_[motor], slope(motor, -path_tolerance_steps));
    max_slope_[motor] = std::min(max_slope_[motor], slope(motor, path_tolerance_steps));
  }
  candidate_ = fix;
}

void MotionRecorder::keep(const Fix& fix, bool jump) {
  PerMotor<double> actuators_mm{};
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    actuators_mm[motor] = origin_mm_[motor] + fix.steps[motor] / steps_per_mm_[motor];
  }
  const Position tool_mm = kinematics_.to_position(actuators_mm);
  PathPoint point{fix.time, {}, static_cast<std::int32_t>(fix.steps[motor_e]), jump};
  for (std::size_t axis = 0; axis < point.tool_um.size(); ++axis) {
    point.tool_um[axis] = rounded_to_int32(tool_mm[axis] * 1000);
  }
  path_.add(point);
  if (path_.full()) path_.write();
  anchor_ = candidate_ = fix;
  min_slope_.fill(-std::numeric_limits<double>::infinity());
  max_slope_.fill(std::numeric_limits<double>::infinity());
}

void MotionRecorder::end_segment() {
  offer(now_);
  if (candidate_.time > anchor_.time) keep(candidate_, false);
}

void MotionRecorder::move_origin(const Homed& homed) {
  end_segment();
  pins_.write();
  now_ = {std::max(homed.fix.time, now_.time), homed.fix.steps};
  const PerMotor<double> actuators_mm = kinematics_.to_actuators(homed.tool_mm);
  for (std::size_t motor = 0; motor < motor_count; ++motor) {
    origin_mm_[motor] = actuators_mm[motor] - now_.steps[motor] / steps_per_mm_[motor];
  }
  keep(now_, true);
}

}  // namespace stepbench::harness
