#include "harness/trace/chunk_index.hpp"

namespace stepbench::harness {
namespace {

constexpr std::size_t max_cached_bytes = std::size_t{96} << 20;

}  // namespace

std::vector<ChunkPlace> ChunkIndex::covering(Stream stream, Cycles from, Cycles to) const {
  const std::vector<ChunkPlace>& all = places_[static_cast<std::size_t>(stream)];
  if (all.empty()) return {};
  auto place = std::find_if(all.begin(), all.end() - 1,
                            [from](const ChunkPlace& one) { return one.span.last >= from; });
  std::vector<ChunkPlace> found{*place};
  while (++place != all.end()) {
    if (place->span.first <= to) found.push_back(*place);
  }
  return found;
}

std::shared_ptr<const Rows> ChunkIndex::rows(const ChunkPlace& place) {
  if (const auto known = by_offset_.find(place.offset); known != by_offset_.end()) {
    recent_.splice(recent_.begin(), recent_, known->second);
    return recent_.front().rows;
  }
  auto decoded = std::make_shared<Rows>();
  try {
    *decoded = decode_chunk(file_, place);
  } catch (const DamagedChunk& damage) {
    complain(damage);
  }
  for (; cached_bytes_ > max_cached_bytes; recent_.pop_back()) {
    cached_bytes_ -= recent_.back().rows->memory_bytes();
    by_offset_.erase(recent_.back().offset);
  }
  cached_bytes_ += decoded->memory_bytes();
  recent_.push_front({place.offset, decoded});
  by_offset_[place.offset] = recent_.begin();
  return decoded;
}

void ChunkIndex::complain(const DamagedChunk& damage) {
  if (problem_.empty()) problem_ = std::string("the trace is damaged: ") + damage.what();
}

}  // namespace stepbench::harness
