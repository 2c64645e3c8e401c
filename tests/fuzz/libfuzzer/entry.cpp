// libFuzzer's way in. $STEPBENCH_FUZZ_TARGET names the target.
#define FMT_HEADER_ONLY
#include <fmt/format.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/fuzz/targets/targets.hpp"

// Clang and GCC give this function different symbols, so Debian's libfmt lacks the one needed here.
[[gnu::used]] const auto fmt_instance = &fmt::detail::vformat_to<char>;

namespace {

const stepbench::fuzz::Target& chosen_target() {
  const char* name = std::getenv("STEPBENCH_FUZZ_TARGET");
  for (const auto& target : stepbench::fuzz::targets) {
    if (name != nullptr && target.name == name) return target;
  }
  std::fputs("STEPBENCH_FUZZ_TARGET must name a folder of tests/fuzz/corpus\n", stderr);
  std::_Exit(2);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto& target = chosen_target();
  target.accepts({reinterpret_cast<const char*>(data), size});
  return 0;
}
