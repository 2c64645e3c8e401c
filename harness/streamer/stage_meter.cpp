#include "harness/streamer/stage_meter.hpp"

#include <algorithm>

namespace stepbench::harness {
namespace {

constexpr Cycles stage_slice = 100 * cycles_per_ms;

}  // namespace

void StageMeter::add(Cycles length, Wait wait, const Device& device) {
  if (wait == Wait::nothing || wait == Wait::event) {
    close_slice(device.load());
    if (wait == Wait::event) times_.event_s += to_seconds(length);
    return;
  }
  length_ += length;
  if (wait == Wait::producer) producer_ += length;
  if (wait == Wait::tick) tick_ += length;
  if (length_ >= stage_slice) close_slice(device.load());
}

void StageMeter::close_slice(const DeviceLoad& load) {
  const auto share = [this](Cycles total, Cycles before = 0) {
    return static_cast<double>(total - std::min(before, total)) /
           static_cast<double>(std::max<Cycles>(length_, 1));
  };
  const double wire =
      std::max(share(load.wire_out, load_.wire_out), share(load.wire_in, load_.wire_in));
  // A repair holds up more than its own length: the queue has to fill again.
  double& stage = share(load.recovering, load_.recovering) > 0.1 ? times_.faults_s
                  : wire > 0.85                                  ? times_.baud_s
                  : share(load.held_back, load_.held_back) > 0.3 ? times_.device_s
                  : share(producer_) > 0.5                       ? times_.producer_s
                  : share(tick_) > 0.5                           ? times_.burst_s
                                                                 : times_.window_s;
  stage += to_seconds(length_);
  load_ = load;
  length_ = producer_ = tick_ = 0;
}

StageTimes StageMeter::times(const Device& device) const {
  StageMeter closed = *this;
  closed.close_slice(device.load());
  return closed.times_;
}

}  // namespace stepbench::harness
