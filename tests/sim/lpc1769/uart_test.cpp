#include "sim/lpc1769/uart.hpp"

#include "tests/sim/lpc1769/bare_chip.hpp"

namespace stepbench::test {
namespace {

constexpr unsigned uart0_exception = 21;
// Ten bits of 16 x 48 x (1 + 5/14) cycles.
constexpr Cycles byte_time = 10'423;

class Uart : public BareChip {
 protected:
  Uart() {
    chip.uart0().connect(115'200, [this](char byte, Cycles time) { sent.push_back({time, byte}); });
    reg::start_uart([this](auto address, auto value) { write(address, value); });
  }

  void receive(std::string_view bytes) {
    for (const char byte : bytes) {
      wait(byte_time);
      chip.uart0().receive(byte, now);
    }
  }
  std::string drain() {
    std::string bytes;
    while ((read(reg::lsr) & 1) != 0) bytes += static_cast<char>(read(reg::rbr));
    return bytes;
  }
  std::uint32_t cause() { return read(reg::iir) & 0xF; }

  std::vector<harness::TimedByte> sent;
};

TEST_F(Uart, EachByteTakesTenBitsAtTheRateOfBothDividers) {
  for (const char byte : {'o', 'k', '\n'}) write(reg::thr, byte);
  EXPECT_EQ(read(reg::lsr), 0);
  wait(2 * byte_time);
  EXPECT_EQ(read(reg::lsr), 0x20);
  wait(byte_time);
  EXPECT_EQ(read(reg::lsr), 0x60);
  ASSERT_EQ(sent.size(), 3);
  EXPECT_EQ(sent[2].value, '\n');
  EXPECT_EQ(sent[2].time, 3 * byte_time);
}

TEST_F(Uart, WhatIsWrittenToAFullFifoIsLost) {
  for (int i = 0; i < 30; ++i) write(reg::thr, 'a' + i);
  wait(40 * byte_time);
  EXPECT_EQ(sent.size(), 16 + 1);
}

TEST_F(Uart, TheSeventeenthUnreadByteIsAnOverrun) {
  write(reg::ier, 4);
  receive("0123456789abcdef");
  EXPECT_EQ(cause(), 1);
  receive("g");
  EXPECT_EQ(cause(), 6);
  EXPECT_EQ(read(reg::lsr) & 2, 2);
  EXPECT_EQ(read(reg::lsr) & 2, 0);
  EXPECT_EQ(drain(), "0123456789abcdef");
}

TEST_F(Uart, ItInterruptsAtEachOfTheFourTriggerLevels) {
  write(reg::ier, 1);
  for (const auto& [code, level] : {std::pair{0U, 1U}, {1U, 4U}, {2U, 8U}, {3U, 14U}}) {
    write(reg::fcr, code << 6 | 3);
    dismiss(uart0_exception);
    receive(std::string(level - 1, 'x'));
    EXPECT_FALSE(chip.nvic().is_pending(uart0_exception));
    receive("x");
    EXPECT_TRUE(chip.nvic().is_pending(uart0_exception));
    EXPECT_EQ(cause(), 4);
  }
}

TEST_F(Uart, BytesBelowTheTriggerTimeOutAfterFourIdleOnes) {
  write(reg::ier, 1);
  write(reg::fcr, 0x81);
  receive("G1");
  EXPECT_EQ(await(uart0_exception), 6 * byte_time);
  EXPECT_EQ(cause(), 0xC);
  EXPECT_EQ(drain(), "G1");
  EXPECT_EQ(cause(), 1);
}

TEST_F(Uart, ItInterruptsOnceWhenTheTransmitFifoHasEmptied) {
  write(reg::ier, 2);
  for (int i = 0; i < 5; ++i) write(reg::thr, 'x');
  EXPECT_EQ(await(uart0_exception), 4 * byte_time);
  EXPECT_EQ(cause(), 2);
  EXPECT_EQ(cause(), 1);
}

TEST_F(Uart, NothingGetsAcrossAtTheWrongRateAndTheBenchSaysWhy) {
  write(reg::fdr, 0x10);
  receive("G1");
  write(reg::thr, 'x');
  wait(2 * byte_time);
  EXPECT_EQ(drain(), "");
  EXPECT_THAT(sent, IsEmpty());
  EXPECT_THAT(told().warnings, ElementsAre(HasSubstr("115200 baud, and UART0 is at 156250")));
}

TEST_F(Uart, NothingGetsAcrossUntilItHasItsPins) {
  write(reg::pinsel, 0);
  receive("G1");
  write(reg::thr, 'x');
  wait(2 * byte_time);
  EXPECT_EQ(drain(), "");
  EXPECT_THAT(sent, IsEmpty());
}

}  // namespace
}  // namespace stepbench::test
