#include <gmock/gmock.h>

#include "harness/base/error.hpp"
#include "harness/report/figures.hpp"
#include "tests/harness/report/sample.hpp"
#include "tests/support/files.hpp"

namespace stepbench::harness {
namespace {

using testing::HasSubstr;
using testing::Throws;
using testing::ThrowsMessage;

std::filesystem::path stored_sample() {
  return test::source_dir() / "tests/harness/report/report_v1.json";
}

TEST(ReportJson, AReportSurvivesBeingWrittenAndRead) {
  const std::string json = to_json(sample_report());
  EXPECT_EQ(json.find('\n'), std::string::npos);
  EXPECT_EQ(to_json(parse_report(json, "r")), json);
}

TEST(ReportJson, AStoredReportOfVersion1StillOpensWithEveryFigure) {
  EXPECT_EQ(figures_of(read_report(stored_sample())), figures_of(sample_report()));
}

TEST(ReportJson, WhatIsNotKnownIsNull) {
  const Figures figures = figures_of(sample_report());
  EXPECT_EQ(figures.at("motors.X.min_dir_hold_ns"), Figure{});
  EXPECT_EQ(figures.at("cpu.load"), Figure{});
  EXPECT_EQ(figures.at("error"), Figure{});
  EXPECT_EQ(figures.at("motors.X.position_steps"), Figure{-800.0});
  EXPECT_EQ(figures.at("interrupts.TIMER0.cycles.p99"), Figure{130.0});
  EXPECT_EQ(figures.at("violations"), Figure{1.0});
}

TEST(ReportJson, KeysThatALaterReleaseAddsArePassedOver) {
  const Report report = parse_report(R"({"version":1,"verdict":"pass","new":{"a":[1]}})", "r");
  EXPECT_EQ(report.verdict, Verdict::pass);
}

TEST(ReportJson, ALaterVersionIsRefusedByItsNumber) {
  EXPECT_THAT([] { parse_report(R"({"version":2,"verdict":"pass"})", "r"); },
              ThrowsMessage<InputError>(HasSubstr("has version 2")));
}

TEST(ReportJson, WhatIsNoReportIsRefused) {
  for (const std::string& text :
       {std::string(), std::string("[]"), std::string(R"({"version":1})"),
        std::string(R"({"version":1,"verdict":"fine"})"),
        std::string(R"({"version":1,"verdict":"pass","motors":7})"),
        std::string(R"({"version":1,"verdict":"pass","queue":{"underruns":-1}})"),
        std::string(100'000, '[')}) {
    EXPECT_THAT([&] { parse_report(text, "r"); }, Throws<InputError>()) << text.substr(0, 80);
  }
}

TEST(ReportJson, NoPartOfAReportPassesForAWholeOne) {
  const std::string json = to_json(sample_report());
  for (std::size_t length = 0; length < json.size(); length += 7) {
    EXPECT_THROW(parse_report(json.substr(0, length), "r"), InputError) << length;
  }
}

TEST(ReportKeys, AMistypedKeyGetsTheNearestOne) {
  EXPECT_NO_THROW(check_report_key("outputs.anything.changes", "a.toml", 3));
  EXPECT_THAT([] { check_report_key("outputs.fan.chnges", "a.toml", 3); },
              ThrowsMessage<InputError>(testing::ContainsRegex("a.toml:3: .*outputs.fan.changes")));
  EXPECT_THROW(check_report_key("motors.Q.pulses", "a.toml", 3), InputError);
}

}  // namespace
}  // namespace stepbench::harness
