// Replays the fuzzers' seeds, and all that they have found, in every build.
#include <gtest/gtest.h>

#include "tests/fuzz/targets/targets.hpp"
#include "tests/support/files.hpp"

namespace stepbench::fuzz {

void PrintTo(const Target& target, std::ostream* out) { *out << target.name; }

namespace {

class Corpus : public testing::TestWithParam<Target> {};

TEST_P(Corpus, FilesNamedBadAreRefusedAndTheOthersAreRead) {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(
           test::source_dir() / "tests/fuzz/corpus" / GetParam().name)) {
    const std::string name = entry.path().filename();
    EXPECT_EQ(GetParam().accepts(test::read_file(entry)), !name.starts_with("bad_")) << name;
    ++files;
  }
  EXPECT_GT(files, 0);
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Corpus, testing::ValuesIn(targets));

}  // namespace
}  // namespace stepbench::fuzz
