// sigrok's session file: a zip archive of an INI file, "metadata", and numbered chunks of samples.
#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <cstring>
#include <fstream>

#include "harness/base/error.hpp"
#include "hil/capture/formats.hpp"
#include "hil/capture/text_stream.hpp"

namespace stepbench::hil {
namespace {

constexpr std::size_t max_metadata_bytes = 65'536;
constexpr std::uint64_t max_directory_bytes = 8 << 20;
constexpr std::size_t max_sample_bytes = 8;
constexpr std::size_t block_samples = 65'536;

std::uint64_t little_endian(const char* bytes, std::size_t count) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < count; ++i) {
    value |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  }
  return value;
}

// libzip keeps an archive's whole directory in memory, so its stated size is looked at first.
std::uint64_t stated_directory_bytes(const std::string& file) {
  struct EndRecord {
    std::string_view signature;
    std::size_t size_at;
    std::size_t size_bytes;
  };
  constexpr std::streamoff tail_bytes = 66'000;  // the longest comment, and both records
  constexpr std::uint64_t see_zip64 = 0xFFFF'FFFF;
  std::ifstream stream(file, std::ios::binary | std::ios::ate);
  std::string tail(std::clamp<std::streamoff>(stream.tellg(), 0, tail_bytes), '\0');
  stream.seekg(-std::ssize(tail), std::ios::end).read(tail.data(), std::ssize(tail));
  std::uint64_t largest = 0;
  for (const EndRecord& record : {EndRecord{"PK\5\6", 12, 4}, EndRecord{"PK\6\6", 40, 8}}) {
    const std::size_t at = tail.rfind(record.signature);
    if (at == std::string::npos || at + record.size_at + record.size_bytes > tail.size()) continue;
    const std::uint64_t size = little_endian(&tail[at + record.size_at], record.size_bytes);
    if (size != see_zip64) largest = std::max(largest, size);
  }
  return largest;
}

// Picks the wanted channels out of raw samples, and passes over the long runs with no change.
class SampleScanner {
 public:
  SampleScanner(std::size_t sample_bytes, std::vector<unsigned> bits, double rate_hz,
                ChangeBatcher& changes)
      : sample_bytes_(sample_bytes), bits_(std::move(bits)), rate_hz_(rate_hz), changes_(changes) {
    for (const unsigned bit : bits_) wanted_ |= std::uint64_t{1} << bit;
  }

  // Returns how many bytes it took: a chunk may end in the middle of a sample.
  std::size_t scan(std::string_view bytes) {
    constexpr std::size_t stride = 64;
    const std::size_t count = bytes.size() / sample_bytes_;
    for (std::size_t first = 0; first < count; first += stride) {
      const char* run = bytes.data() + first * sample_bytes_;
      const std::size_t length = std::min(stride, count - first);
      const bool all_alike =
          std::memcmp(run, run + sample_bytes_, (length - 1) * sample_bytes_) == 0;
      for (std::size_t i = 0; i < (all_alike ? 1 : length); ++i) {
        take(samples_ + first + i, little_endian(run + i * sample_bytes_, sample_bytes_) & wanted_);
      }
    }
    samples_ += count;
    return count * sample_bytes_;
  }

  double length_s() const { return static_cast<double>(samples_) / rate_hz_; }

 private:
  void take(std::uint64_t index, std::uint64_t sample) {
    if (sample == last_ && index > 0) return;
    last_ = sample;
    std::uint32_t levels = 0;
    for (std::size_t i = 0; i < bits_.size(); ++i) levels |= (sample >> bits_[i] & 1U) << i;
    changes_.add(static_cast<double>(index) / rate_hz_, levels);
  }

  std::size_t sample_bytes_;
  std::vector<unsigned> bits_;
  double rate_hz_;
  ChangeBatcher& changes_;
  std::uint64_t wanted_ = 0;
  std::uint64_t last_ = 0;
  std::uint64_t samples_ = 0;
};

class SigrokCapture : public Capture {
 public:
  SigrokCapture(std::string file, std::optional<double> rate_hz) : file_(std::move(file)) {
    open_archive();
    read_metadata();
    list_chunks();
    if (rate_hz) header_.sample_rate_hz = rate_hz;
    if (!header_.sample_rate_hz) refuse_for_no_sample_rate(file_);
    rate_hz_ = header_.sample_rate_hz.value_or(1);
  }

  harness::Cycles read(std::span<const std::size_t> channels, const ChangeSink& sink) override {
    std::vector<unsigned> wanted;
    for (const std::size_t channel : channels) wanted.push_back(bits_.at(channel));
    ChangeBatcher changes(file_, sink);
    SampleScanner scanner(sample_bytes_, std::move(wanted), rate_hz_, changes);
    std::vector<char> block(block_samples * sample_bytes_);
    std::size_t held = 0;
    for (const Chunk& chunk : chunks_) {
      const Entry entry = open_entry(chunk.index);
      std::uint64_t left = chunk.bytes;
      while (const std::size_t got = read_entry(entry, std::span(block).subspan(held))) {
        if (got > left) refuse_as_damaged("a chunk is larger than the archive says");
        left -= got;
        held += got;
        const std::size_t taken = scanner.scan({block.data(), held});
        held -= taken;
        std::memmove(block.data(), block.data() + taken, held);
      }
      if (left > 0) refuse_as_damaged("a chunk is cut short");
    }
    if (held > 0) refuse_as_damaged("the last sample is cut short");
    return changes.finish(scanner.length_s());
  }

 private:
  using Entry = std::unique_ptr<zip_file_t, int (*)(zip_file_t*)>;

  struct Chunk {
    std::uint64_t number;
    std::uint64_t index;
    std::uint64_t bytes;
  };

  [[noreturn]] void refuse(const std::string& cause) const {
    throw harness::InputError(file_, 0, cause);
  }

  [[noreturn]] void refuse_as_damaged(const std::string& sign) const {
    refuse("the capture is damaged (" + sign + "); save or copy it again");
  }

  void open_archive() {
    if (stated_directory_bytes(file_) > max_directory_bytes) {
      refuse(fmt::format("the archive's list of chunks is larger than the limit of {} MiB",
                         max_directory_bytes >> 20));
    }
    int error = 0;
    archive_.reset(zip_open(file_.c_str(), ZIP_RDONLY, &error));
    if (!archive_) refuse_as_damaged("its zip archive is cut short or inconsistent");
  }

  Entry open_entry(std::uint64_t index) const {
    Entry entry(zip_fopen_index(archive_.get(), index, 0), zip_fclose);
    if (!entry) refuse_as_damaged(zip_strerror(archive_.get()));
    return entry;
  }

  std::size_t read_entry(const Entry& entry, std::span<char> into) const {
    const zip_int64_t got = zip_fread(entry.get(), into.data(), into.size());
    if (got < 0) refuse_as_damaged(zip_file_strerror(entry.get()));
    return static_cast<std::size_t>(got);
  }

  void read_metadata() {
    const zip_int64_t index = zip_name_locate(archive_.get(), "metadata", 0);
    if (index < 0) refuse("this zip archive is no sigrok capture; from Saleae Logic, export CSV");
    const Entry entry = open_entry(index);
    std::string text(max_metadata_bytes + 1, '\0');
    std::size_t size = 0;
    // Only the read that finds the end compares the checksum.
    while (const std::size_t got = read_entry(entry, std::span(text).subspan(size))) size += got;
    if (size > max_metadata_bytes) refuse_as_damaged("its metadata is too long");

    for (std::string_view rest(text.data(), size); !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(rest.size(), line.size() + 1));
      if (trimmed(line) == "[device 2]") break;
      const std::size_t equals = line.find('=');
      if (equals == std::string_view::npos) continue;
      take_setting(trimmed(line.substr(0, equals)), trimmed(line.substr(equals + 1)));
    }
    if (chunk_name_.empty() || bits_.empty()) refuse("the capture has no logic channels");
    if (sample_bytes_ == 0 || sample_bytes_ > max_sample_bytes) {
      refuse_as_damaged("unitsize is not from 1 to 8");
    }
    if (*std::max_element(bits_.begin(), bits_.end()) >= 8 * sample_bytes_) {
      refuse_as_damaged("it names a channel that its samples do not have");
    }
  }

  void take_setting(std::string_view key, std::string_view value) {
    constexpr std::string_view probe = "probe";
    if (key == "capturefile") chunk_name_ = value;
    if (key == "unitsize") sample_bytes_ = whole_text_as<std::size_t>(value).value_or(0);
    if (key == "samplerate") header_.sample_rate_hz = parse_sample_rate(value);
    if (!key.starts_with(probe)) return;
    if (const auto number = whole_text_as<unsigned>(key.substr(probe.size()))) {
      header_.channels.emplace_back(value.substr(0, capture_limits::name_bytes));
      bits_.push_back(*number - 1);
    }
  }

  // The samples are in "logic-1", or in "logic-1-1", "logic-1-2" and so on.
  void list_chunks() {
    const std::string prefix = chunk_name_ + "-";
    const zip_int64_t entries = zip_get_num_entries(archive_.get(), 0);
    std::uint64_t total = 0;
    for (zip_int64_t index = 0; index < entries; ++index) {
      zip_stat_t about;
      if (zip_stat_index(archive_.get(), index, 0, &about) != 0) {
        refuse_as_damaged(zip_strerror(archive_.get()));
      }
      const std::string_view name = about.name;
      std::optional<std::uint64_t> number;
      if (name == chunk_name_) number = 1;
      if (name.starts_with(prefix))
        number = whole_text_as<std::uint64_t>(name.substr(prefix.size()));
      if (!number) continue;
      if (about.size > capture_limits::bytes - total) {
        refuse(
            fmt::format("the capture unpacks to more than the limit of {} GiB; capture a "
                        "shorter stretch, or at a lower rate",
                        capture_limits::bytes >> 30));
      }
      total += about.size;
      chunks_.push_back({*number, about.index, about.size});
    }
    std::sort(chunks_.begin(), chunks_.end(),
              [](const Chunk& a, const Chunk& b) { return a.number < b.number; });
    for (std::size_t i = 0; i < chunks_.size(); ++i) {
      if (chunks_[i].number != i + 1) refuse_as_damaged(fmt::format("chunk {} is missing", i + 1));
    }
  }

  std::string file_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, zip_discard};
  std::string chunk_name_;
  std::size_t sample_bytes_ = 0;
  double rate_hz_ = 1;
  std::vector<unsigned> bits_;  // of each channel, in a sample
  std::vector<Chunk> chunks_;
};

}  // namespace

std::unique_ptr<Capture> open_sigrok(const std::string& file, std::optional<double> rate_hz) {
  return std::make_unique<SigrokCapture>(file, rate_hz);
}

}  // namespace stepbench::hil
