// The format of Smoothieware's config files.
#include "harness/config/config.hpp"

#include <gmock/gmock.h>

#include "harness/config/pin.hpp"
#include "tests/support/files.hpp"
#include "tests/support/refusal.hpp"

namespace stepbench::harness {
namespace {

using testing::HasSubstr;

TEST(Config, CommentsAndBlanksAreLeftOutAndTheLastDuplicateWins) {
  Config config = Config::parse("# a 9\n  a\t1 # one\nb 2#two\n\na 3\n", "config");
  EXPECT_EQ(config.text(), "a 3\nb 2\n");
  EXPECT_EQ(config.use("a")->origin.line, 5U);
  EXPECT_THAT(config.unused_keys(), testing::ElementsAre("b"));
}

TEST(Config, AnIncludeIsReadWhereItStands) {
  const test::TempDir card;
  card.write("parts/motors", "a 2\nb 2\ninclude /sd/last\n");
  card.write("last", "c 4\n");
  Config config = Config::load(card.write("config", "a 1\ninclude parts/motors\nb 3\n"));
  EXPECT_EQ(config.text(), "a 2\nb 3\nc 4\n");
  EXPECT_THAT(config.use("a")->origin.file, testing::EndsWith("parts/motors"));
}

TEST(Config, AMissingIncludeOrALoopIsRefusedAtItsLine) {
  const test::TempDir card;
  const auto why = [&](const std::string& text) {
    return test::refusal([&] { Config::load(card.write("config", text)); });
  };
  card.write("other", "\n\ninclude ./config\n");
  EXPECT_THAT(why("a 1\ninclude absent\n"), HasSubstr("config:2: cannot include"));
  EXPECT_THAT(why("include other\n"), HasSubstr("other:3: \"./config\" includes itself"));
}

TEST(Config, IncludesCanBeEightDeepAndNoMore) {
  const test::TempDir card;
  for (int i = 0; i < 9; ++i) card.write(std::to_string(i), "include " + std::to_string(i + 1));
  card.write("9", "a 1");
  EXPECT_EQ(Config::load(card.path() / "1").text(), "a 1\n");
  EXPECT_THAT(test::refusal([&] { Config::load(card.path() / "0"); }), HasSubstr("8:1: includes"));
}

TEST(Config, AValueThatSmoothiewareWouldCutIsRefusedButALongCommentIsNot) {
  EXPECT_EQ(Config::parse("a 1 #" + std::string(5000, 'x'), "config").text(), "a 1\n");
  EXPECT_THAT(test::refusal([] { Config::parse("a" + std::string(128, ' ') + "100", "config"); }),
              HasSubstr("config:1: the value ends past column 130"));
}

TEST(Pin, ModifiersComeInAnyOrder) {
  const Pin pin = parse_pin("1.24v!o").value_or(Pin{});
  EXPECT_EQ(pin.name(), "1.24");
  EXPECT_TRUE(pin.inverted);
  EXPECT_TRUE(pin.open_drain);
  EXPECT_EQ(pin.pull, Pin::Pull::down);
  EXPECT_FALSE(parse_pin("nc").value_or(pin).connected);
  for (const char* text : {"", "2", "5.0", "2.32", "2,0", "2.0x", "-1.0"}) {
    EXPECT_FALSE(parse_pin(text)) << text;
  }
}

}  // namespace
}  // namespace stepbench::harness
