// What a board on a serial port and a robot on a socket have in common: real time, and no pins.
#pragma once

#include <string>

#include "harness/target/target.hpp"
#include "hil/serial/wall_clock.hpp"

namespace stepbench::hil {

class RealTarget : public harness::Target {
 public:
  RealTarget();

  harness::Cycles now() const override { return clock_.now(); }
  void run_until(harness::Cycles deadline, std::vector<harness::TimedByte>& received) override;

  void listen(harness::TargetListener& /*listener*/) override {}
  bool gives_edges() const override { return false; }
  void set_pin(std::uint8_t port, std::uint8_t bit, bool level) override;
  void block_interrupts(harness::Cycles length) override;
  void reset() override;
  harness::CpuProfile profile() const override { return {}; }

 protected:
  virtual int descriptor() const = 0;
  // What has arrived, without waiting. Throws RunError if the other end is gone.
  virtual std::string take_arrived(bool hung_up) = 0;

 private:
  WallClock clock_;
};

// Qt's ports and sockets need an application object. This makes one if there is none.
void start_qt();

}  // namespace stepbench::hil
