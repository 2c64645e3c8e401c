#include "harness/base/paths.hpp"

namespace stepbench::harness {

std::filesystem::path program_dir() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

std::filesystem::path data_dir() { return program_dir().parent_path() / "share" / "stepbench"; }

}  // namespace stepbench::harness
