// Makes the pulses of one move after another, with one timer match for each.
//
// The fastest motor steps at every match, and the others with it by Bresenham's rule. A step comes
// at the end of its interval, so the last step of a move is the move's end.
#pragma once

#include <array>
#include <cstdint>

#include "core/link/settings_block.hpp"
#include "core/motion/axes.hpp"
#include "core/motion/motor_pins.hpp"
#include "core/motion/ramp.hpp"
#include "core/queue/conveyor.hpp"

namespace stepbench::core::motion {

class Stepper final : public queue::Owner {
 public:
  // Told before each step how fast it is, as a share of the move's nominal speed; and 0 at rest.
  class SpeedListener {
   public:
    virtual void on_speed(Duty share) = 0;

   protected:
    ~SpeedListener() = default;
  };

  // Asked before each step whether the move must end there.
  class Guard {
   public:
    virtual bool tripped() = 0;

   protected:
    ~Guard() = default;
  };

  Stepper(const settings::Block& settings, MotorPins& pins, queue::Conveyor& conveyor);

  void on_interrupt();

  // A move is loaded in parts, by its lead and by its followers, and then launched.
  Start start(const queue::Record& record) override;
  void load(const Profile& profile);
  void add_steps(std::size_t motor, std::int32_t steps);
  void launch() override;

  // With interrupts masked.
  void raise_exit(float exit_squared) { ramp_.raise_exit(exit_squared); }

  // Brakes to rest within the acceleration limit, and goes on from there.
  void hold();
  void release();
  // From any context: no further step. A pulse that has begun keeps its full width.
  void halt();

  // As counted by the pulses, from the start or from the last zero().
  Steps position() const;
  // At rest.
  void zero(Motors motors);
  bool at_rest() const { return phase_ == Phase::idle || phase_ == Phase::held; }

  void listen(SpeedListener& listener) { listener_ = &listener; }
  void set_guard(Guard* guard) { guard_ = guard; }

  // The most steps a second that the pulse's timing and the interrupt allow.
  float max_rate_hz() const { return max_rate_hz_; }

 private:
  // What the next match is for.
  enum class Phase : std::uint8_t { step, pulse_end, direction, long_wait, held, idle };

  // A motor that steps in this move, but not at every match.
  struct Minor {
    std::uint32_t error;
    std::uint32_t steps;
    Motors motor;
  };

  void step();
  void plan_step();
  void end_pulse();
  void finish_move();
  void go_on();
  void start_from_rest();
  void change_direction();
  void schedule_step(std::uint32_t now, std::uint32_t at_least_ticks);
  void come_to_rest(Phase phase);
  void count_steps_made();

  Phase phase_ = Phase::idle;
  bool planned_ = false;  // next_ and wait_ are those of a step that is still to come
  bool holding_ = false;
  bool short_pulses_;
  std::uint32_t due_ = 0;  // the timer's count at the last step's match, until the next is set
  std::uint32_t pulse_ended_ = 0;
  Interval wait_ = 0;
  Motors next_ = 0;
  Motors pulsing_ = 0;
  Guard* guard_ = nullptr;
  SpeedListener* listener_ = nullptr;

  std::uint32_t left_ = 0;   // of the fastest motor's steps
  std::uint32_t total_ = 0;  // of the same
  Motors major_ = 0;
  Minor* minors_end_ = nullptr;
  std::array<Minor, motor_count - 1> minors_{};
  Ramp ramp_;

  std::uint32_t high_ticks_;
  std::uint32_t low_ticks_;
  std::uint32_t setup_ticks_;
  std::uint32_t hold_ticks_;
  float max_rate_hz_;

  Steps steps_{};   // of this move
  Steps origin_{};  // where it began
  Motors negative_ = 0;
  MotorPins& pins_;
  queue::Conveyor& conveyor_;
};

}  // namespace stepbench::core::motion
