// The E motor: it follows a block, or moves alone. G10 and G11 retract and recover.
#pragma once

#include <cstdint>

#include "core/link/records.hpp"
#include "core/modules/module.hpp"
#include "core/motion/segment.hpp"

namespace stepbench::core::modules {

class Extruder final : public Module, public queue::Owner, public motion::Tool {
 public:
  explicit Extruder(const Context& context);

  Outcome handle(const Command& command, Reply& reply) override;
  Outcome resume(Reply& reply) override;
  void after_halt() override { next_ = Part::none; }

  queue::Packet follow(const motion::Segment& segment) const override;
  queue::Packet lead(const motion::Segment& segment) const override;

  Start start(const queue::Record& record) override;
  void launch() override { stepper_.launch(); }
  void attach(const queue::Record& record) override;

 private:
  // A move of E alone, in steps.
  struct Solo {
    std::int32_t steps;
    float rate_hz;
    float acceleration_hz_s;

    bool runs_like(const Solo& other) const;
    bool accelerates_like(const Solo& other) const;
  };
  // A Solo that a record may leave out, so that the step interrupt need not work it out either.
  struct Preset {
    Solo solo;
    motion::Profile profile;
  };
  enum class Part : std::uint8_t { none, retract, lift, lower, recover };

  static motion::Profile profile_of(const Solo& solo);
  Preset preset(float length_mm, float speed_mm_s) const;
  Solo solo_of(std::int32_t steps, const motion::Segment& segment) const;
  std::int32_t whole_steps(float length_mm) const;
  Outcome begin(Part part, Part next, Reply& reply);

  const settings::Block& settings_;
  motion::Stepper& stepper_;
  motion::Toolpath& toolpath_;
  // As at power-on, whatever M-codes change later.
  Preset plain_;
  Preset retract_;
  Preset recover_;
  bool retracted_ = false;
  bool lifted_ = false;
  Part next_ = Part::none;
};

}  // namespace stepbench::core::modules
