#include "harness/trace/trace.hpp"

#include <cmath>
#include <utility>

#include "harness/base/error.hpp"
#include "harness/trace/chunk_index.hpp"

namespace stepbench::harness {
namespace {

// About a year. A later time can only come from damage, and would upset a viewer's arithmetic.
constexpr Cycles latest_trace_time = Cycles{1} << 52;

void widen(Cell& cell, std::int32_t low, std::int32_t high) {
  cell.low = cell.known ? std::min(cell.low, low) : low;
  cell.high = cell.known ? std::max(cell.high, high) : high;
  cell.known = true;
}

// Sorts rows into columns. Each series' rows come in time order.
class Plotter {
 public:
  Plotter(double from, double width, std::size_t columns)
      : from_(from), per_cycle_(1 / width), columns_(static_cast<double>(columns)) {}

  // The row lasts `length` cycles beyond its time.
  void add(const SeriesRow& row, double length) {
    const double first = (static_cast<double>(row.time) - from_) * per_cycle_;
    const double last = first + length * per_cycle_;
    if (first >= columns_) return;
    if (last < 0) return hold(row);
    std::vector<Cell>& cells = cells_of(row.id);
    const auto end = static_cast<std::size_t>(std::min(last + 1, columns_));
    for (auto column = static_cast<std::size_t>(std::max(first, 0.0)); column < end; ++column) {
      widen(cells[column], row.low, row.high);
      cells[column].last = row.last;
    }
  }
  void add(SeriesId id, Cycles time, std::int32_t value, double length = 0) {
    add({time, value, value, value, static_cast<std::uint8_t>(id)}, length);
  }
  void hold(const SeriesRow& row) {
    if (series::holds(row.id)) held_[row.id] = row.last;
  }

  // Carries each level through the columns in which it does not change, up to the trace's end.
  Plot finish(Cycles end) {
    const double shown = std::floor((static_cast<double>(end) - from_) * per_cycle_) + 1;
    const auto count = static_cast<std::size_t>(std::clamp(shown, 0.0, columns_));
    for (SeriesId id = 0; id < series::first_event; ++id) {
      std::optional<std::int32_t> level = held_[id];
      if (!level && plot_[id].empty()) continue;
      for (Cell& cell : std::span(cells_of(id)).first(count)) {
        const std::optional<std::int32_t> next = cell.known ? cell.last : level;
        if (level) widen(cell, *level, *level);
        level = next;
        cell.last = next.value_or(0);
      }
    }
    return std::move(plot_);
  }

 private:
  std::vector<Cell>& cells_of(SeriesId id) {
    if (plot_[id].empty()) plot_[id].resize(static_cast<std::size_t>(columns_));
    return plot_[id];
  }

  double from_;
  double per_cycle_;
  double columns_;
  Plot plot_;
  std::array<std::optional<std::int32_t>, series::first_event> held_;
};

Cycles clamped_time(double cycles) {
  return static_cast<Cycles>(std::clamp(cycles, 0.0, static_cast<double>(latest_trace_time)));
}

// Gives the key of the first chunk to `key`, and the rows of all to `row`.
template <class Key, class Row>
void scan_series(ChunkIndex& index, Stream stream, Cycles from, Cycles to, Key key, Row row) {
  bool first = true;
  for (const ChunkPlace& place : index.covering(stream, from, to)) {
    const auto rows = index.rows(place);
    if (std::exchange(first, false)) std::ranges::for_each(rows->key, key);
    for (const SeriesRow& one : rows->series) row(one);
  }
}

// Gives the last change before `from`, then those up to `to`.
template <class Visit>
void scan_pins(ChunkIndex& index, Cycles from, Cycles to, Visit visit) {
  bool first = true;
  for (const ChunkPlace& place : index.covering(Stream::pins, from, to)) {
    const auto rows = index.rows(place);
    const std::vector<MotorPins>& pins = rows->pins;
    auto row = pins.begin();
    while (row != pins.end() && row->time < from) ++row;
    if (std::exchange(first, false)) {
      if (row != pins.begin()) --row;
    } else if (row == pins.begin() && row != pins.end()) {
      ++row;  // the key, which the chunk before has given
    }
    for (; row != pins.end() && row->time <= to; ++row) visit(*row);
  }
}

}  // namespace

Trace::Trace(const std::filesystem::path& file_or_run_folder) {
  std::error_code ignored;
  const std::filesystem::path file = std::filesystem::is_directory(file_or_run_folder, ignored)
                                         ? file_or_run_folder / trace_file_name
                                         : file_or_run_folder;
  index_ = std::make_unique<ChunkIndex>(file);
  refresh();
  if (!described_) {
    throw InputError(file.string(), 0,
                     problem().empty() ? "the trace ends before the run began" : problem());
  }
}

Trace::~Trace() = default;

const std::string& Trace::problem() const { return index_->problem(); }

bool Trace::refresh() {
  bool grown = false;
  for (;;) {
    std::optional<ChunkPlace> place;
    try {
      place = index_->file().next();
      if (place) take(*place);
    } catch (const DamagedChunk& damage) {
      index_->complain(damage);
    }
    if (!place) return grown;
    grown = true;
  }
}

void Trace::take(const ChunkPlace& place) {
  if (place.stream >= stream_count) return;
  if (place.span.last > latest_trace_time) throw DamagedChunk("a time is out of range");
  const auto stream = static_cast<Stream>(place.stream);
  index_->add(place);
  if (stream < Stream::summary) end_ = std::max(end_, place.span.last);
  if (stream == Stream::end) {
    complete_ = true;
  } else if (stream == Stream::info && !described_) {
    const std::vector<std::string> columns = index_->file().read(place, 1);
    ColumnReader column(columns[0]);
    info_ = load_info(column);
    described_ = true;
  } else if (stream == Stream::job_text) {
    job_text_ += ColumnReader(index_->file().read(place, 1)[0]).get_text();
  } else if (stream == Stream::path) {
    const Rows rows = decode_chunk(index_->file(), place);
    path_.insert(path_.end(), rows.path.begin(), rows.path.end());
  } else if (stream == summary_stream(summary_levels - 1)) {
    for (const SeriesRow& row : decode_chunk(index_->file(), place).series) {
      widen(ranges_[row.id], row.low, row.high);
      ranges_[row.id].last = row.last;
    }
  }
}

Plot Trace::plot(double from, double width, std::size_t columns) const {
  if (columns == 0 || !(width > 0)) return {};
  const Cycles first = clamped_time(from);
  const Cycles last = clamped_time(from + width * static_cast<double>(columns));
  Plotter plotter(from, width, columns);
  const auto add_stream = [&](Stream stream, double length) {
    scan_series(
        *index_, stream, first, last, [&](const SeriesRow& row) { plotter.hold(row); },
        [&](const SeriesRow& row) { plotter.add(row, length); });
  };
  for (std::size_t level = summary_levels; level-- > 0;) {
    const double bucket = std::ldexp(1, bucket_shift(level));
    if (bucket > 2 * width) continue;
    add_stream(summary_stream(level), bucket - 1);
    return plotter.finish(end_);
  }

  add_stream(Stream::samples, 0);
  std::optional<MotorPins> before;
  scan_pins(*index_, first, last, [&](const MotorPins& pins) {
    for_each_pin_change(before ? &*before : nullptr, pins,
                        [&](SeriesId id, int level) { plotter.add(id, pins.time, level); });
    before = pins;
  });
  for (const ChunkPlace& place : index_->covering(Stream::interrupts, first, last)) {
    const auto rows = index_->rows(place);
    for (const InterruptSpan& span : rows->interrupts) {
      plotter.add(series::interrupt + span.exception, span.start, span.length, span.length);
    }
  }
  return plotter.finish(end_);
}

Moment Trace::at(Cycles time) const {
  Moment moment;
  const auto set = [&](const SeriesRow& row) {
    if (row.time <= time && series::holds(row.id)) moment.levels[row.id] = row.last;
  };
  scan_series(*index_, Stream::samples, time, time, set, set);
  for (const ChunkPlace& place : index_->covering(Stream::pins, time, time)) {
    const auto rows = index_->rows(place);
    Steps steps = rows->steps;
    const MotorPins* latest = nullptr;
    for (const MotorPins& pins : rows->pins) {
      if (pins.time > time) break;
      count_steps(pins, steps);
      latest = &pins;
    }
    moment.position_steps = steps;
    if (latest == nullptr) continue;
    for_each_pin_change(nullptr, *latest,
                        [&](SeriesId id, int level) { moment.levels[id] = level; });
  }
  return moment;
}

std::vector<Sample> Trace::samples(SeriesId id, Cycles from, Cycles to) const {
  std::vector<Sample> found;
  const auto hold = [&](const SeriesRow& row) {
    if (row.id == id && series::holds(id)) found.assign(1, {from, row.last});
  };
  scan_series(*index_, Stream::samples, from, to, hold, [&](const SeriesRow& row) {
    if (row.id != id || row.time > to) return;
    if (row.time < from) return hold(row);
    found.push_back({row.time, row.last});
  });
  return found;
}

void Trace::for_each_pins(Cycles from, Cycles to,
                          const std::function<void(const MotorPins&)>& visit) const {
  scan_pins(*index_, from, to, visit);
}

std::optional<std::vector<InterruptSpan>> Trace::interrupts(Cycles from, Cycles to,
                                                            std::size_t limit) const {
  std::vector<InterruptSpan> found;
  for (const ChunkPlace& place : index_->covering(Stream::interrupts, from, to)) {
    const auto rows = index_->rows(place);
    for (const InterruptSpan& span : rows->interrupts) {
      if (span.start <= to && span.start + span.length >= from) found.push_back(span);
      if (found.size() > limit) return std::nullopt;
    }
  }
  return found;
}

std::optional<std::vector<QueueRecord>> Trace::actions(Cycles from, Cycles to,
                                                       std::size_t limit) const {
  std::vector<QueueRecord> found;
  const auto keep = [&](const QueueRecord& record) {
    if (record.started <= to && record.ended >= from) found.push_back(record);
  };
  QueueReplay queue;
  const auto any_open = [&] {
    return std::ranges::any_of(queue.records(), [to](const QueueRecord& record) {
      return record.running() && record.started <= to;
    });
  };
  // The replay goes on past `to` until what was running then has ended.
  bool first = true;
  for (const ChunkPlace& place : index_->covering(Stream::queue, from, never)) {
    if (!std::exchange(first, false) && place.span.first > to && !any_open()) break;
    const auto rows = index_->rows(place);
    queue = rows->queue;
    queue.on_change = [&](const QueueRecord& record) {
      if (!record.running()) keep(record);
    };
    for (const ProbeWord& word : rows->probes) {
      queue.apply(word);
      if (found.size() > limit) return std::nullopt;
    }
  }
  for (QueueRecord record : queue.records()) {
    if (!record.running()) continue;
    record.ended = end_;
    keep(record);
  }
  return found;
}

QueueReplay Trace::queue_at(Cycles time) const {
  QueueReplay queue;
  for (const ChunkPlace& place : index_->covering(Stream::queue, time, time)) {
    const auto rows = index_->rows(place);
    queue = rows->queue;
    for (const ProbeWord& word : rows->probes) {
      if (word.time <= time) queue.apply(word);
    }
  }
  return queue;
}

}  // namespace stepbench::harness
