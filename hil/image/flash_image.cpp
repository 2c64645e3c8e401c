#include "hil/image/flash_image.hpp"

#include <fstream>
#include <iterator>

#include "harness/base/error.hpp"

namespace stepbench::hil {

std::string flash_image(const std::filesystem::path& program,
                        const core::settings::Block& settings) {
  constexpr std::size_t settings_offset = core::settings::flash_address - image_address;
  constexpr std::size_t page_bytes = 512;  // the bootloader writes whole pages
  constexpr char erased = '\xFF';

  std::ifstream file(program, std::ios::binary);
  std::string image(std::istreambuf_iterator<char>(file), {});
  if (image.empty() || image.size() > settings_offset) {
    throw harness::RunError(
        program.string() +
        ": the firmware is missing or damaged; build or install stepbench again");
  }
  image.resize(settings_offset, erased);
  const auto block = std::bit_cast<std::array<char, sizeof settings>>(settings);
  image.append(block.begin(), block.end());
  image.resize((image.size() + page_bytes - 1) / page_bytes * page_bytes, erased);
  return image;
}

}  // namespace stepbench::hil
