// Finds the chunks that bear on a stretch of time, and keeps the last ones decoded.
#pragma once

#include <array>
#include <list>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "harness/trace/streams.hpp"

namespace stepbench::harness {

class ChunkIndex {
 public:
  explicit ChunkIndex(const std::filesystem::path& path) : file_(path) {}

  ChunkReader& file() { return file_; }
  void add(const ChunkPlace& place) { places_[place.stream].push_back(place); }

  // In the file's order. The first one's key, with the rows before `from`, gives the state at
  // `from`: every chunk ahead of it ends before that.
  std::vector<ChunkPlace> covering(Stream stream, Cycles from, Cycles to) const;
  // Empty if the chunk is damaged.
  std::shared_ptr<const Rows> rows(const ChunkPlace& place);

  void complain(const DamagedChunk& damage);
  const std::string& problem() const { return problem_; }

 private:
  struct Cached {
    std::uint64_t offset;
    std::shared_ptr<const Rows> rows;
  };

  ChunkReader file_;
  std::array<std::vector<ChunkPlace>, stream_count> places_;
  std::list<Cached> recent_;  // the last used first
  std::unordered_map<std::uint64_t, std::list<Cached>::iterator> by_offset_;
  std::size_t cached_bytes_ = 0;
  std::string problem_;
};

}  // namespace stepbench::harness
