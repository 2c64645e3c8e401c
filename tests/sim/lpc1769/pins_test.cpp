#include "sim/lpc1769/adc.hpp"
#include "sim/lpc1769/i2c.hpp"
#include "tests/sim/lpc1769/bare_chip.hpp"

namespace stepbench::test {
namespace {

using Gpio = BareChip;

TEST_F(Gpio, EachPortTellsItsLevelsAtPowerOn) {
  ASSERT_EQ(told().edges.size(), 5);
  for (const harness::PortEdge& edge : told().edges) {
    EXPECT_EQ(edge.time, 0);
    EXPECT_EQ(edge.levels, ~0U);
    EXPECT_EQ(edge.driven, 0);
  }
}

TEST_F(Gpio, OnlyAChangeOfAnOutputIsAnEdge) {
  write(reg::fio(2) + reg::dir, 1);
  for (const auto offset : {reg::set, reg::set, reg::clr, reg::clr}) {
    wait(10);
    write(reg::fio(2) + offset, 0b11);
  }
  EXPECT_THAT(told().times_of(2, 0, true), ElementsAre(10));
  EXPECT_THAT(told().times_of(2, 0, false), ElementsAre(0, 30));
  EXPECT_THAT(told().times_of(2, 1, false), IsEmpty());
}

TEST_F(Gpio, TheMaskBlocksPinSetAndClear) {
  write(reg::fio(0) + reg::dir, 0xF);
  write(reg::fio(0) + reg::pin, 0b0011);
  write(reg::fio(0) + reg::mask, 0b0101);
  write(reg::fio(0) + reg::set, 0xF);
  EXPECT_EQ(chip.pin_levels(0) & 0xF, 0b1011);
  EXPECT_EQ(read(reg::fio(0) + reg::pin) & 0xF, 0b1010);
  write(reg::fio(0) + reg::clr, 0xF);
  EXPECT_EQ(chip.pin_levels(0) & 0xF, 0b0001);
}

TEST_F(Gpio, AByteWriteLeavesTheOtherPinsAlone) {
  write(reg::fio(1) + reg::dir, ~0U);
  write(reg::fio(1) + reg::pin, 0x1122'3344);
  chip.write(reg::fio(1) + reg::pin + 2, 0xAB, now, 1);
  EXPECT_EQ(chip.pin_levels(1), 0x11AB'3344);
  EXPECT_EQ(chip.read(reg::fio(1) + reg::pin + 2, now, 2), 0x11AB);
}

TEST_F(Gpio, AnOutputBeatsTheOutsideWhichBeatsAPull) {
  const auto level = [this] { return read(reg::fio(1) + reg::pin) >> 24 & 1; };
  EXPECT_EQ(level(), 1);
  write(reg::pinmode + 12, 3 << 16);
  EXPECT_EQ(level(), 0);
  chip.gpio().pull_from_outside(1, 24, true, now);
  EXPECT_EQ(level(), 1);
  write(reg::fio(1) + reg::dir, 1 << 24);
  EXPECT_EQ(level(), 0);
}

TEST_F(Gpio, AResetLetsGoOfAllOutputs) {
  chip.gpio().pull_from_outside(2, 7, false, now);
  write(reg::fio(2) + reg::dir, 1 << 7);
  write(reg::fio(2) + reg::set, 1 << 7);
  chip.reset(now = 50);
  EXPECT_EQ(told().times_of(2, 7, false).back(), 50);
}

class Pwm : public BareChip {
 protected:
  // Channel 6, on P2.5, with a period of 20 us.
  Pwm() {
    write(reg::pwm1 + reg::mr0, 2400);
    write(reg::pwm1 + reg::mcr, 2);
    write(reg::pwm1 + reg::tcr, 9);
    write(reg::pwm1 + reg::pcr, 1 << 14);
    write(reg::pinsel + 16, 1 << 10);
  }
  static constexpr reg::Address mr6 = reg::pwm1 + 0x48;
};

TEST_F(Pwm, ADutyIsToldWhenItIsLatchedAndItsPeriodsCostNoEvents) {
  write(mr6, 600);
  wait(100);
  EXPECT_EQ(told().pwm.back().high_share, 0);
  write(reg::pwm1 + reg::ler, 1 << 6);
  const harness::PwmChange change = told().pwm.back();
  EXPECT_EQ(std::tuple(change.time, change.port, change.bit), std::tuple(100, 2, 5));
  EXPECT_EQ(change.high_share, 0.25);
  EXPECT_EQ(change.period, 20 * us);
  EXPECT_EQ(chip.next_event(), harness::never);
}

TEST_F(Pwm, AResetLeavesThePinToItsResistor) {
  chip.gpio().pull_from_outside(2, 5, false, now);
  write(mr6, 5000);
  write(reg::pwm1 + reg::ler, 1 << 6);
  EXPECT_EQ(told().pwm.back().high_share, 1);
  chip.reset(now);
  EXPECT_EQ(told().pwm.back().high_share, 0);
}

class Adc : public BareChip {
 protected:
  Adc() {
    chip.adc().connect([](unsigned, unsigned bit, Cycles) { return bit == 23 ? 0.25 : 0.5; });
    write(reg::pconp, read(reg::pconp) | 1 << 12);
    write(reg::pinsel + 4, 5 << 14);
  }
  static constexpr std::uint32_t on_at_a_tenth = 1 << 21 | 9 << 8;
};

TEST_F(Adc, AConversionTakes65ClocksAndInterrupts) {
  write(reg::adcr, on_at_a_tenth | 1 << 24 | 2);
  EXPECT_EQ(await(16 + 22), 650);
  EXPECT_EQ(read(reg::adgdr), 1U << 31 | 1 << 24 | 2048 << 4);
}

TEST_F(Adc, ABurstThatIsPolledCostsNoEvents) {
  write(reg::adinten, 0);
  write(reg::adcr, on_at_a_tenth | 1 << 16 | 3);
  EXPECT_EQ(chip.next_event(), harness::never);
  wait(second);
  constexpr std::uint32_t done_and_overrun = 3U << 30;
  EXPECT_EQ(read(reg::addr0), done_and_overrun | 1024 << 4);
  EXPECT_EQ(read(reg::addr0), 1024 << 4);
  EXPECT_EQ(read(reg::addr0 + 4), done_and_overrun | 2048 << 4);
}

class I2c : public BareChip {
 protected:
  I2c() {
    chip.i2c1().connect([this](std::uint8_t byte, bool is_address) {
      heard.push_back(byte);
      return !is_address || byte == 0x58;
    });
    write(reg::sclh, 600);
    write(reg::scll, 600);
    write(reg::conset, 0x60);
    await(exception);
  }
  std::uint32_t send(std::uint8_t byte) {
    write(reg::i2dat, byte);
    write(reg::conclr, 0x28);
    dismiss(exception);
    await(exception);
    return read(reg::i2stat);
  }
  static constexpr unsigned exception = 16 + 11;
  std::vector<int> heard;
};

TEST_F(I2c, EachByteTakesNineBitsAndIsAcknowledged) {
  EXPECT_EQ(read(reg::i2stat), 0x08);
  const Cycles started = now;
  EXPECT_EQ(send(0x58), 0x18);
  EXPECT_EQ(send(0x10), 0x28);
  EXPECT_EQ(now - started, 2 * 90 * us);
  EXPECT_THAT(heard, ElementsAre(0x58, 0x10));
  write(reg::conset, 0x10);
  write(reg::conclr, 0x08);
  wait(10 * us);
  EXPECT_EQ(read(reg::conset), 0x40);
}

TEST_F(I2c, AnAddressThatNoDeviceHasIsRefused) { EXPECT_EQ(send(0x20), 0x20); }

}  // namespace
}  // namespace stepbench::test
