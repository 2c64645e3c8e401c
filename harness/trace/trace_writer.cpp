#include "harness/trace/trace_writer.hpp"

#include <chrono>
#include <cmath>

#include "harness/base/error.hpp"
#include "harness/text/line_reader.hpp"
#include "harness/trace/motion_recorder.hpp"

namespace stepbench::harness {
namespace {

constexpr std::chrono::milliseconds publish_interval{250};
constexpr std::size_t job_chunk_bytes = std::size_t{1} << 20;
constexpr std::size_t max_job_copy_bytes = std::size_t{64} << 20;

void copy_job(const JobSource& job, ChunkWriter& file) {
  if (!job.text && job.path.empty()) return;
  LineReader lines = job.text ? LineReader(*job.text, job.path.string()) : LineReader(job.path);
  std::string text;
  const auto write = [&] {
    std::array<ColumnWriter, 1> column;
    column[0].put_text(text);
    file.write(Stream::job_text, {}, column);
    text.clear();
  };
  std::size_t copied = 0;
  for (auto line = lines.next(); line && copied < max_job_copy_bytes; line = lines.next()) {
    // The viewer has no use for more of a line, and a chunk's size is bounded.
    text.append(line->substr(0, 1000)).push_back('\n');
    copied += line->size() + 1;
    if (text.size() >= job_chunk_bytes) write();
  }
  write();
}

}  // namespace

class TraceWriter::State {
 public:
  State(const std::filesystem::path& dir, const TraceInfo& info)
      : file(dir / trace_file_name),
        samples(file),
        motion(file, samples, info),
        unseen_outputs(std::min(info.outputs.size(), series::max_outputs)) {
    std::array<ColumnWriter, 1> column;
    save_info(info, column[0]);
    file.write(Stream::info, {}, column);
    queue.on_change = [this](const QueueRecord& record) { on_action(record); };
  }

  void on_probe(const ProbeWord& word) {
    using Probe = core::probe::Channel;
    const std::size_t port = word.value & 0xFF;
    switch (word.channel) {
      case Probe::underrun: samples.record(series::underrun, word.time, 1); break;
      case Probe::state: samples.record(series::state, word.time, word.value); break;
      case Probe::out_depth:
        if (port >= series::max_out_ports) break;
        samples.record(series::out_depth + port, word.time, word.value >> 8);
        break;
      case Probe::out_dropped:
        if (port < series::max_out_ports) samples.record(series::out_dropped + port, word.time, 1);
        break;
      case Probe::move_planned: break;
      default: on_queue_probe(word);
    }
  }

  void write(Stream marker, Cycles now) {
    motion.write();
    interrupts.write();
    probes.write();
    samples.write();
    file.write(marker, {now, now}, {});
    file.flush();
    published = now;
  }

  ChunkWriter file;
  SeriesWriter samples;
  MotionRecorder motion;
  std::size_t unseen_outputs;
  InterruptEncoder interrupts{file};
  QueueEncoder probes{file};
  QueueReplay queue;
  std::optional<HostCounts> host;
  std::chrono::steady_clock::time_point next_publish;
  Cycles published = 0;
  bool finished = false;

 private:
  void on_queue_probe(const ProbeWord& word) {
    probes.add(word, queue);
    const bool about_queue = queue.apply(word);
    if (probes.full()) probes.write();
    if (!about_queue || word.channel == core::probe::Channel::record_data) return;
    samples.record(series::queue_capacity, word.time, queue.capacity_bytes());
    samples.record(series::queue_moves, word.time, queue.moves());
    std::uint32_t bytes = 0;
    for (std::size_t group = 0; group < owner_group_count; ++group) {
      bytes += queue.bytes_of(static_cast<OwnerGroup>(group));
      samples.record(series::queue_stack + group, word.time, bytes);
    }
  }

  void on_action(const QueueRecord& record) {
    using core::probe::Role;
    const OwnerGroup group = group_of(record.owner);
    const Cycles time = record.running() ? record.started : record.ended;
    if (record.role == Role::point)
      return samples.record(series::of(series::fired, group), time, 1);
    const SeriesId first = record.role == Role::lead ? series::leading : series::following;
    samples.record(series::of(first, group), time, record.running() ? 1 : 0);
  }
};

TraceWriter::TraceWriter(const std::filesystem::path& dir, const TraceInfo& info,
                         const JobSource& job)
    : state_(std::make_unique<State>(dir, info)) {
  copy_job(job, state_->file);
  state_->file.flush();
}

TraceWriter::~TraceWriter() {
  if (state_->finished) return;
  try {
    state_->motion.finish();
    state_->write(Stream::progress, state_->published);
  } catch (const RunError&) {
    // The run is already ending with an error, and the trace opens as far as it goes.
  }
}

void TraceWriter::on_probes(std::span<const ProbeWord> words) {
  for (const ProbeWord& word : words) state_->on_probe(word);
}

void TraceWriter::on_interrupts(std::span<const InterruptSpan> spans) {
  for (const InterruptSpan& span : spans) {
    if (span.exception >= series::max_exceptions) continue;
    state_->interrupts.add(span);
    if (state_->interrupts.full()) state_->interrupts.write();
    state_->samples.summarise(series::interrupt + span.exception, span.start, span.length);
  }
}

void TraceWriter::on_motor_pins(std::span<const MotorPins> changes) {
  // Once the pins are seen, a tool that has not changed is known to be off.
  for (std::size_t& left = state_->unseen_outputs; left > 0 && !changes.empty(); --left) {
    const SeriesId id = series::output + left - 1;
    if (!state_->samples.holds(id)) state_->samples.record(id, changes.front().time, 0);
  }
  for (const MotorPins& pins : changes) state_->motion.add(pins);
}

void TraceWriter::on_output(std::size_t output, Cycles time, double level) {
  if (output >= series::max_outputs) return;
  state_->samples.record(series::output + output, time, std::lround(level * series::full_level));
}

void TraceWriter::on_line(Cycles time, std::uint32_t line) {
  state_->samples.record(series::line, time, line);
}

void TraceWriter::on_skew(std::size_t output, Cycles due, Cycles time, std::uint32_t /*line*/) {
  if (output >= series::max_outputs) return;
  const auto late = static_cast<std::int64_t>(time - due);
  state_->samples.record(series::skew + output, time,
                         std::clamp<std::int64_t>(late, -2'000'000'000, 2'000'000'000));
}

void TraceWriter::on_host(Cycles time, const HostCounts& counts) {
  if (state_->host == counts) return;
  state_->host = counts;
  SeriesWriter& samples = state_->samples;
  samples.record(series::host_capacity, time, counts.capacity);
  samples.record(series::in_flight, time, counts.in_flight);
  samples.record(series::unaccepted, time, counts.unaccepted);
  if (counts.unfinished) samples.record(series::unfinished, time, *counts.unfinished);
  samples.record(series::line_sent, time, counts.line);
  samples.record(series::paused, time, counts.paused ? 1 : 0);
}

void TraceWriter::on_mark(Cycles time, HostMark mark) {
  state_->samples.record(series::host_mark + static_cast<std::size_t>(mark), time, 1);
}

void TraceWriter::on_homed(Cycles time, const Position& tool_mm, const Steps& position_steps) {
  state_->motion.on_homed(time, tool_mm, position_steps);
}

void TraceWriter::on_telemetry(Cycles time, std::uint32_t capacity_bytes, std::uint32_t queue_bytes,
                               std::uint32_t queue_moves, core::probe::State state) {
  // Where there are probes, they are exact and telemetry is only a late sample of them.
  if (state_->queue.capacity_bytes() > 0) return;
  SeriesWriter& samples = state_->samples;
  samples.record(series::queue_capacity, time, capacity_bytes);
  samples.record(series::queue_bytes, time, queue_bytes);
  samples.record(series::queue_moves, time, queue_moves);
  samples.record(series::state, time, static_cast<std::int32_t>(state));
}

void TraceWriter::publish(Cycles now) {
  const auto wall = std::chrono::steady_clock::now();
  if (wall < state_->next_publish || now == state_->published) return;
  state_->next_publish = wall + publish_interval;
  state_->write(Stream::progress, now);
}

void TraceWriter::finish(Cycles end) {
  state_->finished = true;
  state_->motion.finish();
  state_->write(Stream::end, end);
}

}  // namespace stepbench::harness
