#include "harness/trace/chunk_file.hpp"

#include <zstd.h>

#include <cerrno>
#include <cstring>

#include "harness/base/error.hpp"
#include "harness/trace/trace_info.hpp"

namespace stepbench::harness {
namespace {

constexpr std::string_view trace_signature = "stepbench trace\n";
constexpr std::size_t preamble_bytes = trace_signature.size() + 4;
constexpr std::size_t checked_header_bytes = 1 + 4 + 8 + 8;
constexpr std::size_t chunk_header_bytes = checked_header_bytes + 4;
// Above anything that the writer makes: it bounds what a damaged file can make a reader allocate.
constexpr std::size_t max_column_bytes = std::size_t{8} << 20;

void append_fixed(std::string& bytes, std::uint64_t value, int size) {
  for (int i = 0; i < size; ++i) bytes.push_back(static_cast<char>(value >> (8 * i)));
}

std::uint64_t fixed_at(std::string_view bytes, std::size_t at, std::size_t size) {
  std::uint64_t value = 0;
  while (size-- > 0) value = value << 8 | static_cast<std::uint8_t>(bytes[at + size]);
  return value;
}

// FNV-1a. The payload has zstd's own checksums.
std::uint32_t header_hash(std::string_view header) {
  std::uint32_t hash = 2'166'136'261U;
  for (const char byte : header.substr(0, checked_header_bytes)) {
    hash = (hash ^ static_cast<std::uint8_t>(byte)) * 16'777'619U;
  }
  return hash;
}

}  // namespace

ChunkWriter::ChunkWriter(std::filesystem::path path)
    : path_(std::move(path)),
      file_(path_, std::ios::binary),
      zstd_(ZSTD_createCCtx(), ZSTD_freeCCtx) {
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_checksumFlag, 1);
  std::string preamble(trace_signature);
  append_fixed(preamble, trace_version, 4);
  file_ << preamble;
  check();
}

void ChunkWriter::write(Stream stream, TimeSpan span, std::span<ColumnWriter> columns) {
  ColumnWriter payload;
  for (ColumnWriter& column : columns) {
    const std::string& bytes = column.bytes();
    frame_.resize(ZSTD_compressBound(bytes.size()));
    const std::size_t size =
        ZSTD_compress2(zstd_.get(), frame_.data(), frame_.size(), bytes.data(), bytes.size());
    if (ZSTD_isError(size) != 0) {
      throw RunError("cannot compress " + path_.string() + ": " + ZSTD_getErrorName(size));
    }
    payload.put_text({frame_.data(), size});
    column.clear();
  }
  std::string header;
  append_fixed(header, static_cast<std::uint8_t>(stream), 1);
  append_fixed(header, payload.bytes().size(), 4);
  append_fixed(header, std::min(span.first, span.last), 8);
  append_fixed(header, span.last, 8);
  append_fixed(header, header_hash(header), 4);
  file_ << header << payload.bytes();
  check();
}

void ChunkWriter::flush() {
  file_.flush();
  check();
}

void ChunkWriter::check() {
  if (!file_) throw RunError("cannot write " + path_.string() + ": " + std::strerror(errno));
}

ChunkReader::ChunkReader(const std::filesystem::path& path)
    : zstd_(ZSTD_createDCtx(), ZSTD_freeDCtx), next_offset_(preamble_bytes) {
  // Every read is a seek away from the last, so a buffer would only be filled and thrown away.
  file_.rdbuf()->pubsetbuf(nullptr, 0);
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) file_.open(path, std::ios::binary);
  if (!file_.is_open()) throw InputError(path.string(), 0, "cannot open the trace");
  std::string preamble(preamble_bytes, '\0');
  if (!read_at(0, preamble) || !preamble.starts_with(trace_signature)) {
    throw InputError(path.string(), 0, "this is not a stepbench trace");
  }
  const std::uint64_t version = fixed_at(preamble, trace_signature.size(), 4);
  if (version != trace_version) {
    throw InputError(path.string(), 0,
                     "the trace is of version " + std::to_string(version) +
                         " and this release reads version " + std::to_string(trace_version) +
                         "; open it with the release that wrote it");
  }
}

std::optional<ChunkPlace> ChunkReader::next() {
  std::string header(chunk_header_bytes, '\0');
  if (!read_at(next_offset_, header)) return std::nullopt;
  ChunkPlace place;
  place.stream = fixed_at(header, 0, 1);
  place.size = fixed_at(header, 1, 4);
  place.span = {fixed_at(header, 5, 8), fixed_at(header, 13, 8)};
  place.offset = next_offset_ + chunk_header_bytes;
  if (fixed_at(header, checked_header_bytes, 4) != header_hash(header)) {
    throw DamagedChunk("a bad chunk header at byte " + std::to_string(next_offset_));
  }
  const std::uint64_t end = place.offset + place.size;
  if (end > size_) size_ = file_.seekg(0, std::ios::end).tellg();
  if (end > size_) return std::nullopt;
  next_offset_ = end;
  return place;
}

std::vector<std::string> ChunkReader::read(const ChunkPlace& place, std::size_t count) {
  std::string payload(place.size, '\0');
  if (!read_at(place.offset, payload)) throw DamagedChunk("the file has become shorter");
  ColumnReader frames(payload);
  std::vector<std::string> columns(count);
  for (std::string& column : columns) {
    const std::string frame = frames.get_text();
    const auto size = ZSTD_getFrameContentSize(frame.data(), frame.size());
    column.resize(size <= max_column_bytes ? size : 0);
    if (size > max_column_bytes ||
        ZSTD_decompressDCtx(zstd_.get(), column.data(), size, frame.data(), frame.size()) != size) {
      throw DamagedChunk("a bad chunk at byte " + std::to_string(place.offset));
    }
  }
  return columns;
}

bool ChunkReader::read_at(std::uint64_t offset, std::string& bytes) {
  file_.clear();
  file_.seekg(static_cast<std::streamoff>(offset));
  return file_.read(bytes.data(), static_cast<std::streamsize>(bytes.size())).good();
}

}  // namespace stepbench::harness
