// Makes captures, sample by sample.
#pragma once

#include <zip.h>

#include <filesystem>
#include <map>
#include <string>

#include "tests/support/files.hpp"

namespace stepbench::test {

// A byte a sample: STEP is bit 0, and DIR is bit 1.
struct Samples {
  std::string bytes = std::string(100, '\0');

  Samples& pulses(int count, std::size_t high, std::size_t low) {
    const char dir = static_cast<char>(bytes.back() & 2);
    for (int i = 0; i < count; ++i) bytes.append(high, static_cast<char>(dir | 1)).append(low, dir);
    return *this;
  }
  Samples& reverse(std::size_t setup) {
    bytes.append(setup, static_cast<char>(bytes.back() ^ 2));
    return *this;
  }
};

inline std::filesystem::path write_zip(const std::filesystem::path& path,
                                       const std::map<std::string, std::string>& entries) {
  zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  for (const auto& [name, bytes] : entries) {
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0),
                 0);
  }
  zip_close(archive);
  return path;
}

inline std::string sigrok_metadata(const std::string& rate) {
  return "[device 1]\ncapturefile=logic-1\ntotal probes=2\n" +
         (rate.empty() ? "" : "samplerate=" + rate + "\n") + "probe1=D0\nprobe2=D1\nunitsize=1\n";
}

// In two chunks.
inline std::filesystem::path write_sr(const TempDir& dir, const Samples& samples,
                                      const std::string& rate = "10 MHz") {
  const std::size_t half = samples.bytes.size() / 2;
  return write_zip(dir.path() / "pins.sr", {{"version", "2"},
                                            {"metadata", sigrok_metadata(rate)},
                                            {"logic-1-1", samples.bytes.substr(0, half)},
                                            {"logic-1-2", samples.bytes.substr(half)}});
}

}  // namespace stepbench::test
