// A trace whose checksums are right and whose contents are not.
#include "harness/trace/trace.hpp"

#include "harness/scenario/scenario.hpp"
#include "harness/trace/trace_writer.hpp"
#include "tests/fuzz/targets/targets.hpp"

namespace stepbench::fuzz {
namespace {

struct Chunk {
  harness::ChunkPlace place;
  std::vector<std::string> columns;
};

// A little of every stream.
void write_sound_trace(const std::filesystem::path& folder) {
  using enum core::probe::Channel;
  constexpr harness::Cycles period = 1'000'000;
  const harness::Scenario scenario = harness::default_scenario({"gcode=G1 X1"});
  harness::TraceWriter writer(folder, harness::trace_info(scenario), scenario.job);
  for (std::uint32_t i = 1; i <= 4; ++i) {
    const harness::Cycles time = i * period;
    writer.on_probes(std::vector<harness::ProbeWord>{
        {time, i == 1 ? queue_capacity : records_released, i == 1 ? 4096U : 1U},
        {time, line_taken, i},
        {time, record, 0x0407},
        {time, record_data, i},
        {time, lead_started, 0}});
    writer.on_motor_pins(
        std::vector<harness::MotorPins>{{time, 1, 0, 7, 0, 1}, {time + 200, 0, 0, 7, 0, 0}});
    writer.on_interrupts(std::vector<harness::InterruptSpan>{{time, 300, 17, 0}});
    writer.on_output(0, time, i % 2);
    writer.on_line(time, i);
    writer.on_host(time, {.capacity = 8, .in_flight = i});
  }
  writer.finish(5 * period);
}

std::vector<Chunk> sound_chunks() {
  const std::filesystem::path folder = as_file("").parent_path();
  write_sound_trace(folder);
  harness::ChunkReader reader(folder / harness::trace_file_name);
  std::vector<Chunk> chunks;
  while (const auto place = reader.next()) {
    Chunk& chunk = chunks.emplace_back(Chunk{*place});
    try {
      for (;;) chunk.columns = reader.read(*place, chunk.columns.size() + 1);
    } catch (const harness::DamagedChunk&) {
      // Only the stream's decoder knows how many columns there are; this was one too many.
    }
  }
  return chunks;
}

// An edit is four bytes: the chunk, what to change in it, where, and the new value.
void apply_edit(std::string_view edit, std::vector<Chunk>& chunks) {
  const auto byte = [&](std::size_t i) { return static_cast<std::uint8_t>(edit[i]); };
  Chunk& chunk = chunks[byte(0) % chunks.size()];
  const std::size_t part = byte(1) % (chunk.columns.size() + 1);
  const bool other_way = byte(1) >= 128;
  if (part == chunk.columns.size()) {
    harness::TimeSpan& span = chunk.place.span;
    (other_way ? span.first : span.last) ^= harness::Cycles{byte(3)} << (byte(2) % 64);
    return;
  }
  std::string& column = chunk.columns[part];
  column.replace(byte(2) % (column.size() + 1), other_way ? 0 : 1, 1, edit[3]);
}

void write_chunks(const std::vector<Chunk>& chunks, const std::filesystem::path& path) {
  harness::ChunkWriter writer(path);
  for (const Chunk& chunk : chunks) {
    std::vector<harness::ColumnWriter> columns;
    for (const std::string& bytes : chunk.columns) columns.emplace_back(bytes);
    writer.write(static_cast<harness::Stream>(chunk.place.stream), chunk.place.span, columns);
  }
}

}  // namespace

bool trace(std::string_view bytes) {
  constexpr std::size_t edit_bytes = 4;
  constexpr std::size_t columns = 50;
  static const std::vector<Chunk> sound = sound_chunks();
  std::vector<Chunk> chunks = sound;
  for (; bytes.size() >= edit_bytes; bytes.remove_prefix(edit_bytes)) apply_edit(bytes, chunks);
  const std::filesystem::path path = as_file("");
  write_chunks(chunks, path);

  bool whole = false;
  reads([&] {
    const harness::Trace read(path);
    const harness::Cycles end = read.end();
    for (const double width : {1e5, 3e7, static_cast<double>(end) / columns + 1})
      read.plot(0, width, columns);
    read.at(end / 2);
    read.for_each_pins(0, end, [](const harness::MotorPins& /*pins*/) {});
    read.interrupts(0, end, columns);
    read.actions(0, end, columns);
    read.queue_at(end / 2);
    whole = read.complete() && read.problem().empty();
  });
  return whole;
}

}  // namespace stepbench::fuzz
