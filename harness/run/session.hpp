// One run in progress: streams the job, does the scenario's events, and sees it to its end.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "harness/link/faulty_channel.hpp"
#include "harness/run/job_feed.hpp"
#include "harness/run/observation.hpp"
#include "harness/run/run.hpp"
#include "harness/run/script.hpp"
#include "harness/streamer/streamer.hpp"

namespace stepbench::harness {

// A stop, a kill, a reset or a halt ends the job. Lines that an event sends afterwards clear the
// halt and run from where the motors stand.
class Session final : private StreamObserver {
 public:
  // All three outlive it. Throws InputError for a bad job, event or output file.
  Session(const Scenario& scenario, Target& target, const RunOptions& options);

  // Lets some time pass; false once the run is over. Throws RunError, and InputError for a line
  // that an event was to send.
  bool advance();
  // Halts the machine as far as it can still be reached, and ends the run with this error.
  void abort(const std::string& error);
  // The user's pause of a real machine, which does not count toward the time limit.
  void suspend(bool suspended);
  void publish_trace();
  Progress progress() const;
  // Whether the trace or an export could not be written.
  bool lost_files() { return !observation_.recording().error().empty(); }

  // Once, at the end; with no verdict yet.
  Report report();

 private:
  // What has cut the motion short since the stream last started.
  enum class Cut { none, stop, halt, reset };

  void on_sent(Cycles time, const Command& command) override;
  void on_accepted(Cycles time, std::uint64_t ticket) override;
  void on_in_flight(Cycles time, std::uint32_t count) override;
  void on_abort(Cycles arrival) override;
  void on_telemetry(Cycles time, const DeviceTelemetry& telemetry) override;
  void on_profile(std::span<const std::uint8_t> buffer) override;

  std::unique_ptr<Device> make_device();
  Cycles now() const { return target_.now(); }
  void prepare_reader();
  Cycles next_deadline() const;
  void do_due_events();
  void do_event(const Event& event);
  void press_kill_button(bool pressed);
  void send_lines(const Event& event);
  // `earliest`: as for Judge::halt().
  void cut_short(Cut cut, Cycles time, Cycles earliest = never);
  Cycles earliest_own_halt() const;
  void take_device_error();
  void recover();
  void check_time_limit() const;
  void record_host(Cycles time);
  void mark(HostMark mark);
  std::string place_of(std::uint32_t line) const;
  void add_link_figures(Report& report, const DeviceFigures& figures) const;
  void add_firmware_positions(Report& report, const DeviceFigures& figures, bool complete);

  const Scenario& scenario_;
  Target& target_;
  const RunOptions& options_;
  JobSurvey survey_;
  Script script_;
  Observation observation_;
  Judge* judge_;  // null where the target gives no edges
  JobFeed feed_;
  FaultyChannel link_;
  std::unique_ptr<Device> device_;
  Streamer streamer_;

  HostCounts host_;
  Cycles recorded_at_ = 0;
  std::uint64_t sent_ticket_ = 0;
  std::uint64_t accepted_ticket_ = 0;
  std::uint64_t resends_ = 0;
  std::uint64_t homing_ticket_ = 0;  // 0 when no homing is under way
  std::uint64_t halt_ticket_ = 0;    // of an M112 that has been sent
  Position home_mm_{};

  const Event* pause_ = nullptr;  // that is in force
  bool held_ = false;
  bool suspended_ = false;
  Cycles granted_ = 0;  // beyond the job's own allowance, for the events and the user's pauses
  Cycles longest_outage_ = 0;
  Cycles kill_release_ = never;
  std::deque<const Event*> waiting_sends_;  // for a halt to take its course

  Cut cut_ = Cut::none;
  bool has_connected_ = false;
  bool halt_was_asked_ = false;
  bool was_reset_ = false;
  bool error_taken_ = false;
  bool device_lost_ = false;
  Cycles watch_until_ = 0;  // the pins are watched at least so long
  std::string ended_ = "finished";
  std::string error_;
};

}  // namespace stepbench::harness
