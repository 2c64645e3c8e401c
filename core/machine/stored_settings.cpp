#include "core/machine/stored_settings.hpp"

#include <cstdint>
#include <cstring>

#include "core/lpc1769/seam.hpp"

namespace stepbench::core::machine {
namespace {

std::string_view problem_with(const settings::Block& block) {
  if (block.magic != settings::magic) return "no settings in flash; add them with stepbench image";
  if (block.version != settings::version || block.size != sizeof block) {
    return "the settings are for another version; make the image again";
  }
  if (block.checksum != settings::checksum_of(block)) {
    return "the settings are damaged; flash the image again";
  }
  return {};
}

}  // namespace

std::string_view load_settings(settings::Block& settings) {
  for (std::uint32_t at = 0; at < sizeof settings; at += 4) {
    const std::uint32_t word = seam::read(settings::flash_address + at);
    std::memcpy(reinterpret_cast<std::uint8_t*>(&settings) + at, &word, sizeof word);
  }
  const std::string_view problem = problem_with(settings);
  if (!problem.empty()) settings = {};
  return problem;
}

}  // namespace stepbench::core::machine
