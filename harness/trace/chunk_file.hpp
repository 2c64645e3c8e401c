// The container of a trace: a signature, then checksummed, compressed chunks that are only ever
// appended. docs/gui.md gives the layout.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "harness/base/time.hpp"
#include "harness/trace/column.hpp"

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

namespace stepbench::harness {

enum class Stream : std::uint8_t {
  info,
  job_text,
  progress,
  end,
  samples,
  pins,
  interrupts,
  queue,
  path,
  summary,  // + level
};

inline constexpr std::size_t summary_levels = 4;
inline constexpr std::size_t stream_count =
    static_cast<std::size_t>(Stream::summary) + summary_levels;

constexpr Stream summary_stream(std::size_t level) {
  return static_cast<Stream>(static_cast<std::size_t>(Stream::summary) + level);
}
// The buckets last 8.7 ms, 70 ms, 0.56 s and 4.5 s.
constexpr int bucket_shift(std::size_t level) { return 20 + 3 * static_cast<int>(level); }

// The earliest and the latest time in a chunk.
struct TimeSpan {
  Cycles first = never;
  Cycles last = 0;

  void cover(Cycles time) {
    first = std::min(first, time);
    last = std::max(last, time);
  }
};

struct ChunkPlace {
  std::uint8_t stream = 0;  // a Stream, or one that a later release added
  TimeSpan span;
  std::uint64_t offset = 0;  // of the payload
  std::uint32_t size = 0;
};

// Throws RunError.
class ChunkWriter {
 public:
  explicit ChunkWriter(std::filesystem::path path);

  // Empties the columns.
  void write(Stream stream, TimeSpan span, std::span<ColumnWriter> columns);
  void flush();

 private:
  void check();

  std::filesystem::path path_;
  std::ofstream file_;
  std::shared_ptr<ZSTD_CCtx_s> zstd_;
  std::string frame_;
};

class ChunkReader {
 public:
  // Throws InputError for what is not a trace, or is of a later version.
  explicit ChunkReader(const std::filesystem::path& path);

  // Empty where the file ends, for now. Throws DamagedChunk.
  std::optional<ChunkPlace> next();
  // The first `count` columns. Throws DamagedChunk.
  std::vector<std::string> read(const ChunkPlace& place, std::size_t count);

 private:
  bool read_at(std::uint64_t offset, std::string& bytes);

  std::ifstream file_;
  std::shared_ptr<ZSTD_DCtx_s> zstd_;
  std::uint64_t next_offset_ = 0;
  std::uint64_t size_ = 0;
};

}  // namespace stepbench::harness
