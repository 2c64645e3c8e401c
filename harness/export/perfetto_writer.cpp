#include "harness/export/perfetto_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "harness/report/report.hpp"
#include "harness/target/exception_name.hpp"

namespace stepbench::harness {
namespace {

// Whole nanoseconds, so that a slice that ends as the next one starts is not taken to overlap it.
std::uint64_t perfetto_ns(Cycles time) { return time * 1000 / cycles_per_us; }

std::string perfetto_us(std::uint64_t nanoseconds) {
  return fmt::format("{}.{:03}", nanoseconds / 1000, nanoseconds % 1000);
}

}  // namespace

PerfettoWriter::PerfettoWriter(const std::filesystem::path& path, TimeWindow window,
                               std::uint64_t room)
    : file_(path), window_(window), room_(room) {
  file_.write(R"({"displayTimeUnit":"ns","traceEvents":[
{"ph":"M","pid":1,"name":"process_name","args":{"name":"stepbench"}},
{"ph":"M","pid":1,"tid":1,"name":"thread_name","args":{"name":"Interrupts"}},
{"ph":"M","pid":1,"tid":2,"name":"thread_name","args":{"name":"Job"}},
{"ph":"M","pid":1,"tid":3,"name":"thread_name","args":{"name":"Violations"}})");
}

void PerfettoWriter::on_interrupts(std::span<const InterruptSpan> spans) {
  for (const InterruptSpan& span : spans) {
    const Cycles end = span.start + span.length;
    if (end < window_.from || span.start > std::min(window_.to, cut_at_)) continue;
    write_slice(Track::interrupts, exception_name(span.exception), span.start, end);
  }
}

void PerfettoWriter::on_line(Cycles time, std::uint32_t line) {
  if (line_ != 0 && time > window_.from && line_start_ < window_.to) {
    write_slice(Track::job, fmt::format("line {}", line_), std::max(line_start_, window_.from),
                std::min(time, window_.to));
  }
  line_ = line;
  line_start_ = time;
}

std::size_t PerfettoWriter::add_counter(std::string_view name) {
  counters_.push_back({json_string(name)});
  return counters_.size() - 1;
}

void PerfettoWriter::on_count(std::size_t counter, Cycles time, double value) {
  Counter& track = counters_[counter];
  if (time > window_.to || value == track.value) return;
  if (time > window_.from && !track.shown) write_count(track, window_.from);
  track.value = value;
  if (track.shown) write_count(track, time);
}

void PerfettoWriter::finish(Cycles end, std::span<const Violation> violations) {
  on_line(std::max(end, line_start_), 0);
  for (Counter& counter : counters_) {
    if (!counter.shown && end >= window_.from) write_count(counter, window_.from);
  }
  for (const Violation& violation : violations) {
    const Cycles time = from_seconds(violation.time_s);
    if (time < window_.from || time > window_.to) continue;
    file_.write(fmt::format(
        R"(,{}{{"ph":"i","s":"t","pid":1,"tid":{},"ts":{},"name":{},"args":{{"message":{}}}}})",
        '\n', static_cast<int>(Track::violations), perfetto_us(perfetto_ns(time)),
        json_string(violation.rule), json_string(message_of(violation))));
  }
  file_.write("\n]}\n");
  file_.commit();
}

bool PerfettoWriter::has_room(Cycles time) {
  if (room_ == 0) {
    cut_at_ = std::min(cut_at_, time);
    return false;
  }
  --room_;
  return true;
}

void PerfettoWriter::write_slice(Track track, std::string_view name, Cycles start, Cycles end) {
  if (!has_room(end)) return;
  file_.write(fmt::format(R"(,{}{{"ph":"X","pid":1,"tid":{},"ts":{},"dur":{},"name":"{}"}})", '\n',
                          static_cast<int>(track), perfetto_us(perfetto_ns(start)),
                          perfetto_us(perfetto_ns(end) - perfetto_ns(start)), name));
}

void PerfettoWriter::write_count(Counter& counter, Cycles time) {
  // Its first value is dated back to the start of the window, so it is no place to cut the file.
  if (std::exchange(counter.shown, true) && !has_room(time)) return;
  file_.write(fmt::format(R"(,{}{{"ph":"C","pid":1,"ts":{},"name":{},"args":{{"value":{}}}}})",
                          '\n', perfetto_us(perfetto_ns(time)), counter.name, counter.value));
}

}  // namespace stepbench::harness
