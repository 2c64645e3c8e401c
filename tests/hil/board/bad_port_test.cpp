// Ports that cannot be used, and boards that make no sense.
#include <gmock/gmock.h>
#include <sys/file.h>
#include <unistd.h>

#include <thread>

#include "harness/base/paths.hpp"
#include "hil/serial/pseudo_terminal.hpp"
#include "tests/hil/board/board_rig.hpp"

namespace stepbench::test {
namespace {

using testing::HasSubstr;

class BadPort : public testing::Test {
 protected:
  std::string error_on(const std::filesystem::path& port,
                       const char* timeout = "host.timeout_s=1") {
    const Outcome outcome = run_scenario("gcode = 'G1 X1'\n", {"--port", port, "--set", timeout});
    EXPECT_EQ(outcome.exit_code, 3);
    return outcome.report().error;
  }

  // The board answers whatever it is sent with this.
  std::string error_with_answer(const std::string& answer, const char* timeout) {
    const std::jthread board([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
        const std::string sent = terminal.read(4096);
        heard += sent;
        if (!sent.empty()) terminal.write(answer);
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
      }
      heard += terminal.read(4096);
    });
    return error_on(link, timeout);
  }

  TempDir dir;
  std::filesystem::path link = dir.path() / "tty";
  hil::PseudoTerminal terminal{link};
  std::string heard;
};

TEST_F(BadPort, AMissingOneAndAPlainFileEachHaveTheirMessage) {
  EXPECT_THAT(error_on(dir.path() / "absent"), HasSubstr("no such port"));
  EXPECT_THAT(error_on(dir.write("file", "text")), HasSubstr("not a serial port"));
}

TEST_F(BadPort, ABusyOneSaysSo) {
  const Terminal other(link);
  ASSERT_EQ(flock(other.descriptor(), LOCK_EX), 0);
  EXPECT_THAT(error_on(link), HasSubstr("the port is busy"));
}

TEST_F(BadPort, AForbiddenOneSaysHowToGetPermission) {
  std::filesystem::permissions(link, std::filesystem::perms::none);
  Arguments command{std::string(harness::program_dir() / "stepbench"), "run",
                    dir.write("job.gcode", "G1 X1\n"), "--port", link};
  // Root may open any file, until it gives that right up.
  if (geteuid() == 0) command.insert(command.begin(), {"setpriv", "--bounding-set=-dac_override"});
  const Outcome outcome = run_program(command);
  if (outcome.err.starts_with("setpriv:")) GTEST_SKIP() << outcome.err;
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_THAT(outcome.err, HasSubstr("dialout"));
}

TEST_F(BadPort, SilenceTimesOutAfterAHalt) {
  EXPECT_THAT(error_with_answer("", "host.timeout_s=0.5"), HasSubstr("not one byte has come"));
  EXPECT_THAT(heard, HasSubstr("\x18"));
}

TEST_F(BadPort, BytesThatAreNoTextPointToTheBaudRate) {
  EXPECT_THAT(error_with_answer(std::string(300, '\xF8'), "host.timeout_s=60"),
              HasSubstr("the baud rate is probably wrong"));
}

TEST_F(BadPort, ABoardThatAnswersRubbishIsSentNoMove) {
  EXPECT_NE(error_with_answer("$GPGGA,123519,4807.038,N\r\n", "host.timeout_s=0.5"), "");
  EXPECT_THAT(heard, testing::Not(HasSubstr("G1 ")));
  EXPECT_THAT(heard, HasSubstr("\x18"));
}

TEST_F(BadPort, ABoardThatSaysOkToAnythingDoesNotPass) {
  EXPECT_NE(error_with_answer("ok\n", "host.timeout_s=0.5"), "");
}

}  // namespace
}  // namespace stepbench::test
