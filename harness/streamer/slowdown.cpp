#include "harness/streamer/slowdown.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/link/records.hpp"

namespace stepbench::harness {
namespace {

constexpr double tolerated_share = 0.05;
// Under this, the difference is the first and the last step's own time.
constexpr double tolerated_s = 0.005;

SlowdownReport by_window(const Scenario& scenario) {
  const HostSettings& host = scenario.host;
  const bool low_water = host.refill == Refill::low_water && host.min_depth < host.capacity;
  const std::uint32_t depth = low_water ? host.min_depth : host.capacity;
  const std::string_view key = low_water ? "host.min_depth" : "host.capacity";
  if (host.window == Window::completed) {
    return {"window", fmt::format("with {} in flight until finished, the planner cannot look far "
                                  "enough ahead to keep its speed. Raise {}.",
                                  depth, key)};
  }
  return {"window",
          fmt::format("with {} in flight, the host waits for replies while the queue runs low. "
                      "Raise {}{}.",
                      depth, key, scenario.link.latency_ms > 0 ? ", or lower the latency" : "")};
}

SlowdownReport by_device(const Report& report) {
  const std::uint64_t capacity = report.queue.capacity_bytes.value_or(0);
  const std::uint64_t largest_move = 2 * core::records::Block::size;
  if (capacity > 0 && report.queue.peak_bytes.value_or(0) + largest_move >= capacity) {
    return {"queue", fmt::format("the queue's {} bytes hold {} moves, too few to look far enough "
                                 "ahead. Raise queue.bytes.",
                                 capacity, report.queue.peak_moves.value_or(0))};
  }
  return {"planner",
          "the firmware had lines waiting, so the link is not the cause: its planner, its step "
          "rate or its own queue set the pace."};
}

}  // namespace

SlowdownReport explain_slowdown(const Scenario& scenario, const Report& report,
                                const StageTimes& stages) {
  if (!report.time.motion_s || !report.time.ideal_s) return {};
  const double lost_s = *report.time.motion_s - *report.time.ideal_s;
  if (lost_s <= std::max(tolerated_share * *report.time.ideal_s, tolerated_s)) return {};

  // A stage is only a suspect if it set the pace for long enough to account for the loss.
  const double enough_s = lost_s / 2;
  if (stages.event_s >= enough_s) {
    return {"event", fmt::format("the job was paused or held for {:.3g} s.", stages.event_s)};
  }
  if (stages.faults_s >= enough_s && stages.faults_s >= stages.baud_s) {
    const std::uint64_t resends = report.in_flight.resends.value_or(0);
    return {"link",
            resends > 0
                ? fmt::format("bytes were lost on the link, and {} lines were sent again.", resends)
                : "replies were lost or held up, by an outage or a host that did not read."};
  }
  const double longest_s =
      std::max({stages.baud_s, stages.producer_s, stages.burst_s, stages.window_s});
  if (longest_s < enough_s) return by_device(report);
  if (longest_s == stages.baud_s) {
    return {"link", fmt::format("at {} baud the line was full for {:.3g} s. Raise link.baud, or "
                                "send fewer, longer moves.",
                                scenario.link.baud, stages.baud_s)};
  }
  if (longest_s == stages.producer_s) {
    const double rate = scenario.host.feed_lines_per_s;
    return {"producer",
            rate > 0 ? fmt::format("{:g} lines a second are fewer than the motion uses. Raise "
                                   "host.feed_lines_per_s.",
                                   rate)
                     : "the window had room, and the producer had no line to give."};
  }
  if (longest_s == stages.burst_s) {
    return {"window", fmt::format("a burst of {} every {:g} ms is less than the motion uses. Raise "
                                  "host.burst, or lower host.tick_ms.",
                                  scenario.host.burst, scenario.host.tick_ms)};
  }
  return by_window(scenario);
}

}  // namespace stepbench::harness
