#include "harness/trace/series_writer.hpp"

namespace stepbench::harness {

SeriesWriter::SeriesWriter(ChunkWriter& file) : samples_(file, Stream::samples, 0) {
  for (std::size_t level = 0; level < summary_levels; ++level) {
    levels_.push_back({SeriesEncoder(file, summary_stream(level), bucket_shift(level)), {}});
    for (SeriesRow& bucket : levels_.back().open) bucket.time = never;
  }
}

void SeriesWriter::record(SeriesId id, Cycles time, std::int32_t value) {
  if (series::holds(id)) {
    if (held_[id] == value) return;
    held_[id] = value;
  }
  samples_.add({time, value, value, value, static_cast<std::uint8_t>(id)});
  if (samples_.full()) samples_.write();
  summarise(id, time, value);
}

void SeriesWriter::write() {
  samples_.write();
  for (std::size_t level = 0; level < summary_levels; ++level) write(level);
}

void SeriesWriter::begin_bucket(std::size_t level, const SeriesRow& row) {
  SeriesRow& bucket = levels_[level].open[row.id];
  close(level, bucket);
  if (levels_[level].encoder.full()) write(level);
  bucket = row;
  bucket.time = row.time >> bucket_shift(level) << bucket_shift(level);
}

void SeriesWriter::close(std::size_t level, SeriesRow& bucket) {
  if (bucket.time == never) return;
  levels_[level].encoder.add(bucket);
  if (level + 1 < summary_levels) merge(level + 1, bucket);
  bucket.time = never;
}

// Closing every bucket keeps a quiet series from stretching a much later chunk back in time.
void SeriesWriter::write(std::size_t level) {
  for (SeriesRow& bucket : levels_[level].open) close(level, bucket);
  levels_[level].encoder.write();
}

}  // namespace stepbench::harness
