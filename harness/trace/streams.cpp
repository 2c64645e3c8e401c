#include "harness/trace/streams.hpp"

namespace stepbench::harness {
namespace {

// Five bits for each motor mask. Those that change most come first, to keep the number short.
std::uint32_t pack_pins(const MotorPins& pins) {
  const auto five = [](std::uint8_t mask) { return mask & 0x1FU; };
  return five(pins.step) | five(pins.stepped) << 5 | five(pins.dir) << 10 |
         five(pins.negative) << 15 | five(pins.enabled) << 20;
}

MotorPins unpack_pins(Cycles time, std::uint32_t bits) {
  const auto five = [bits](int shift) { return static_cast<std::uint8_t>(bits >> shift & 0x1F); };
  return {.time = time,
          .step = five(0),
          .dir = five(10),
          .enabled = five(20),
          .negative = five(15),
          .stepped = five(5)};
}

constexpr std::uint32_t pulse_bits = 0x3FF;  // step and stepped, which are stored as they are
constexpr std::uint32_t stepped_bits = 0x3E0;

std::uint64_t widened(std::int32_t value) { return static_cast<std::uint64_t>(value); }

void decode_series(std::vector<ColumnReader>& in, int shift, Rows& rows) {
  std::array<std::int32_t, series::count> values{};
  while (!in[0].done()) {
    const auto id = static_cast<std::uint8_t>(in[0].get_below(series::count));
    const std::int32_t value = values[id] = static_cast<std::int32_t>(in[0].get_signed());
    rows.key.push_back({0, value, value, value, id});
  }
  for (Cycles tick = 0; !in[1].done();) {
    tick += in[1].get_signed();
    const auto id = static_cast<std::uint8_t>(in[2].get_below(series::count));
    const std::uint64_t last = widened(values[id]) + in[3].get_signed();
    values[id] = static_cast<std::int32_t>(last);
    SeriesRow row{tick << shift, values[id], values[id], values[id], id};
    if (shift > 0) {
      row.low = static_cast<std::int32_t>(last - in[4].get());
      row.high = static_cast<std::int32_t>(last + in[5].get());
    }
    rows.series.push_back(row);
  }
}

void decode_pins(std::vector<ColumnReader>& in, Rows& rows) {
  // Within 48 bits, so that counting on from a damaged key cannot overflow.
  for (auto& steps : rows.steps) steps = static_cast<std::int64_t>(in[0].get_signed() << 16) >> 16;
  std::uint32_t bits = 0;
  if (!in[0].done()) {
    const Cycles time = in[0].get();
    bits = in[0].get();
    rows.pins.push_back(unpack_pins(time, bits & ~stepped_bits));
  }
  for (Rhythm rhythm; !in[1].done();) {
    bits = (bits & ~pulse_bits) ^ in[2].get();
    rows.pins.push_back(unpack_pins(rhythm.decode(in[1].get_signed()), bits));
  }
}

void decode_interrupts(std::vector<ColumnReader>& in, Rows& rows) {
  std::array<Rhythm, series::max_exceptions> rhythms;
  while (!in[0].done()) {
    const std::uint64_t kind = in[0].get();
    const auto exception = static_cast<std::uint16_t>(kind % series::max_exceptions);
    const Cycles start = rhythms[exception].decode(in[1].get_signed());
    rows.interrupts.push_back({start, static_cast<std::uint32_t>(in[2].get()), exception,
                               static_cast<std::uint8_t>(kind / series::max_exceptions)});
  }
}

void decode_queue(std::vector<ColumnReader>& in, Rows& rows) {
  rows.queue.load(in[0]);
  for (Cycles time = 0; !in[1].done();) {
    time += in[1].get_signed();
    const auto channel = static_cast<core::probe::Channel>(in[2].get_below(256));
    rows.probes.push_back({time, channel, static_cast<std::uint32_t>(in[3].get())});
  }
}

void decode_path(std::vector<ColumnReader>& in, Rows& rows) {
  const auto advance = [&](std::int32_t& value) {
    value = static_cast<std::int32_t>(widened(value) + in[1].get_signed());
  };
  for (PathPoint point{}; !in[0].done();) {
    const std::uint64_t word = in[0].get();
    point.time += word >> 1;
    point.jump = (word & 1) != 0;
    for (std::int32_t& coordinate : point.tool_um) advance(coordinate);
    advance(point.extruder_steps);
    rows.path.push_back(point);
  }
}

}  // namespace

void SeriesEncoder::add(const SeriesRow& row) {
  if (begin_row(row.time)) {
    tick_ = 0;
    for (SeriesId id = 0; id < series::count; ++id) {
      if (!seen_[id]) continue;
      columns_[0].put(id);
      columns_[0].put_signed(widened(values_[id]));
    }
  }
  span_.cover(row.time + (Cycles{1} << shift_) - 1);
  columns_[1].put_signed((row.time >> shift_) - tick_);
  columns_[2].put(row.id);
  columns_[3].put_signed(widened(row.last) - widened(values_[row.id]));
  if (shift_ > 0) {
    columns_[4].put(widened(row.last) - widened(row.low));
    columns_[5].put(widened(row.high) - widened(row.last));
  }
  tick_ = row.time >> shift_;
  values_[row.id] = row.last;
  seen_[row.id] = true;
}

void PinEncoder::add(const MotorPins& pins, const Steps& steps) {
  if (begin_row(pins.time)) {
    rhythm_ = {};
    for (const std::int64_t position : steps) columns_[0].put_signed(position);
    if (any_) {
      columns_[0].put(last_.time);
      columns_[0].put(pack_pins(last_));
    }
  }
  columns_[1].put_signed(rhythm_.encode(pins.time));
  columns_[2].put(pack_pins(pins) ^ (pack_pins(last_) & ~pulse_bits));
  last_ = pins;
  any_ = true;
}

void InterruptEncoder::add(const InterruptSpan& span) {
  if (begin_row(span.start)) rhythms_ = {};
  span_.cover(span.start + span.length);
  columns_[0].put(span.exception + span.depth * series::max_exceptions);
  columns_[1].put_signed(rhythms_[span.exception].encode(span.start));
  columns_[2].put(span.length);
}

void QueueEncoder::add(const ProbeWord& word, const QueueReplay& before) {
  if (begin_row(word.time)) {
    time_ = 0;
    before.save(columns_[0]);
  }
  columns_[1].put_signed(word.time - time_);
  columns_[2].put(static_cast<std::uint8_t>(word.channel));
  columns_[3].put(word.value);
  time_ = word.time;
}

void PathEncoder::add(const PathPoint& point) {
  if (begin_row(point.time)) last_ = {};
  columns_[0].put((point.time - last_.time) << 1 | (point.jump ? 1 : 0));
  for (std::size_t axis = 0; axis < point.tool_um.size(); ++axis) {
    columns_[1].put_signed(widened(point.tool_um[axis]) - widened(last_.tool_um[axis]));
  }
  columns_[1].put_signed(widened(point.extruder_steps) - widened(last_.extruder_steps));
  last_ = point;
}

std::size_t Rows::memory_bytes() const {
  return sizeof(Rows) + (key.capacity() + series.capacity()) * sizeof(SeriesRow) +
         pins.capacity() * sizeof(MotorPins) + interrupts.capacity() * sizeof(InterruptSpan) +
         queue.records().size() * 2 * sizeof(QueueRecord) + probes.capacity() * sizeof(ProbeWord) +
         path.capacity() * sizeof(PathPoint);
}

Rows decode_chunk(ChunkReader& file, const ChunkPlace& place) {
  std::vector<std::string> bytes;
  std::vector<ColumnReader> in;
  // A row takes at least a byte of each column, so the shortest bounds their number.
  const auto open = [&](std::size_t columns, std::size_t shortest, auto& list) -> auto& {
    bytes = file.read(place, columns);
    for (const std::string& column : bytes) in.emplace_back(column);
    list.reserve(bytes[shortest].size() + 1);
    return in;
  };
  Rows rows;
  switch (static_cast<Stream>(place.stream)) {
    case Stream::pins: decode_pins(open(PinEncoder::columns, 2, rows.pins), rows); break;
    case Stream::queue: decode_queue(open(QueueEncoder::columns, 2, rows.probes), rows); break;
    case Stream::path: decode_path(open(PathEncoder::columns, 0, rows.path), rows); break;
    case Stream::interrupts:
      decode_interrupts(open(InterruptEncoder::columns, 0, rows.interrupts), rows);
      break;
    case Stream::samples:
      decode_series(open(SeriesEncoder::columns, 2, rows.series), 0, rows);
      break;
    default:
      decode_series(open(SeriesEncoder::columns, 2, rows.series),
                    bucket_shift(place.stream - static_cast<std::size_t>(Stream::summary)), rows);
  }
  return rows;
}

}  // namespace stepbench::harness
