#include "harness/text/line_reader.hpp"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include "harness/text/words.hpp"
#include "tests/support/files.hpp"
#include "tests/support/refusal.hpp"

namespace stepbench::harness {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> lines_in(const std::string& bytes) {
  LineReader reader(bytes, "file");
  std::vector<std::string> lines;
  while (const auto line = reader.next()) lines.emplace_back(*line);
  return lines;
}

std::string why_unreadable(const std::string& bytes) {
  return test::refusal([&] { lines_in(bytes); });
}

template <class Unit>
std::string bytes_of(const std::basic_string<Unit>& text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes.push_back(static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

TEST(LineReader, EveryKindOfLineEndGivesTheSameLines) {
  for (const char* text : {"a\n\nb\n", "a\r\n\r\nb\r\n", "a\r\rb\r", "a\n\nb", "a\r\r\n\r\r\nb\x1A",
                           "\uFEFFa\n\n\uFEFFb\n"}) {
    EXPECT_THAT(lines_in(text), ElementsAre("a", "", "b"));
  }
}

TEST(LineReader, WideTextIsReadWithOrWithoutItsMark) {
  for (const bool big_endian : {false, true}) {
    for (const std::string& bytes : {bytes_of(u"\uFEFFG1 X1 ;é😀\r\nM2"s, big_endian),
                                     bytes_of(u"G1 X1 ;é😀\r\nM2"s, big_endian),
                                     bytes_of(U"\uFEFFG1 X1 ;é😀\r\nM2"s, big_endian)}) {
      EXPECT_THAT(lines_in(bytes), ElementsAre("G1 X1 ;é😀", "M2"));
    }
  }
}

TEST(LineReader, ALineThatIsNotUtf8IsReadAsLatin1) {
  EXPECT_THAT(lines_in("; 200\xB0\n; 200°"), ElementsAre("; 200°", "; 200°"));
}

TEST(LineReader, ALineEndOrACharacterCanStraddleTwoChunks) {
  constexpr std::size_t chunk = 65536;
  for (std::size_t length = chunk - 3; length <= chunk; ++length) {
    const std::string first(length, ';');
    EXPECT_TRUE(lines_in(first + "\r\nb") == (std::vector<std::string>{first, "b"})) << length;
  }
  const std::u16string wide = std::u16string(chunk / 2 - 1, u';') + u"😀";
  EXPECT_TRUE(lines_in(bytes_of(wide, false)).at(0).ends_with(";😀"));
}

TEST(LineReader, ALineCanBeFourMebibytesLongAndNoMore) {
  EXPECT_EQ(lines_in(std::string(max_line_bytes, ';') + "\nb").size(), 2U);
  EXPECT_EQ(why_unreadable("a\n" + std::string(2 * max_line_bytes, ';')),
            "file:2: the line is longer than 4 MiB");
}

TEST(LineReader, BinaryFilesAreRefusedByName) {
  EXPECT_THAT(why_unreadable("GCDE\1\0\0\0"s), HasSubstr("binary G-code"));
  EXPECT_THAT(why_unreadable("PK\3\4"), HasSubstr("zip"));
  EXPECT_THAT(why_unreadable("\x1F\x8B\x08"), HasSubstr("gzip"));
  EXPECT_THAT(why_unreadable("G1 X10\nG1 X20 Y20\0"s), HasSubstr("file:2: holds a zero byte"));
}

TEST(LineReader, WhatIsNoFileIsRefusedWithoutWaiting) {
  const test::TempDir folder;
  const auto why = [](const std::filesystem::path& path) {
    return test::refusal([&] { LineReader{path}; });
  };
  ASSERT_EQ(mkfifo((folder.path() / "pipe").c_str(), 0600), 0);
  EXPECT_THAT(why(folder.path() / "pipe"), HasSubstr("is a pipe"));
  EXPECT_THAT(why(folder.path()), HasSubstr("is a folder"));
  EXPECT_THAT(why(folder.path() / "absent"), HasSubstr("absent: cannot be opened"));
}

TEST(Words, OnlyAWholeFiniteNumberIsANumber) {
  EXPECT_EQ(parse_number("+.5"), 0.5);
  EXPECT_EQ(parse_number("-5."), -5);
  for (const char* text : {"", "nan", "inf", "1e999", "0x10", "1,5", "5mm", "+-1"}) {
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
  }
}

TEST(Words, QuotedTextIsShortAndCannotDriveATerminal) {
  EXPECT_EQ(in_quotes("a\x1B[2J"), "\"a\\x1B[2J\"");
  EXPECT_LT(in_quotes(std::string(1000, 'a')).size(), 70U);
}

TEST(Words, ASlipFindsItsWordAndAStrangerDoesNot) {
  const std::vector<std::string> words{"capacity", "latency_ms"};
  EXPECT_EQ(nearest_word("capactiy", words), "capacity");
  EXPECT_EQ(nearest_word("latency", words), "latency_ms");
  EXPECT_EQ(nearest_word("window", words), std::nullopt);
}

}  // namespace
}  // namespace stepbench::harness
