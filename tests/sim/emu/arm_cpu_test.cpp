#include <gmock/gmock.h>

#include "sim/emu/emu_target.hpp"
#include "tests/sim/assembler.hpp"
#include "tests/sim/recorder.hpp"

namespace stepbench::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Runs `main`. A handler that the source does not define spins. `tell` writes a register to the
// trace port, and `poke` a word to an address.
constexpr std::string_view prelude = R"(
  .macro function name; .type \name, %function; \name:; .endm
  .macro poke address, value; ldr r0, =\address; ldr r1, =\value; str r1, [r0]; .endm
  .macro tell register; mov r12, #0xE0000000; str \register, [r12]; .endm
  .macro say value; ldr r0, =\value; tell r0; .endm
  .macro vector name; .ifndef has_\name; .word spin; .else; .word \name; .endif; .endm
  .macro full_speed
    poke 0x400FC1A0, 0x20; poke 0x400FC10C, 1; poke 0x400FC104, 2; poke 0x400FC084, 0xE
    poke 0x400FC080, 3; poke 0x400FC08C, 0xAA; poke 0x400FC08C, 0x55; poke 0x400FC000, 0x3A
  .endm
  .set iser, 0xE000E100; .set ispr, 0xE000E200; .set ipr, 0xE000E400
  .word 0x10008000, main, spin
  vector hard_fault
  .rept 7; .word spin; .endr
  vector sv_call
  .rept 3; .word spin; .endr
  vector sys_tick
  .word spin
  vector timer0
  vector timer1
  function spin; b spin
)";

struct Emulated {
  explicit Emulated(const std::string& source, Cycles length = 5 * ms) {
    std::string handlers;
    for (const std::string name : {"hard_fault", "sv_call", "sys_tick", "timer0", "timer1"}) {
      if (source.find("function " + name) != std::string::npos)
        handlers += ".set has_" + name + ", 1\n";
    }
    const auto elf =
        assemble(folder, handlers + std::string(prelude) + source + "\n.pool\nfunction last; nop");
    target = sim::make_emu_target(harness::load_machine("mill"), elf);
    target->listen(heard);
    std::vector<harness::TimedByte> bytes;
    while (target->now() < length) target->run_until(std::min(length, target->now() + ms), bytes);
  }

  std::vector<std::uint32_t> told() const {
    std::vector<std::uint32_t> words;
    for (const harness::ProbeWord& word : heard.probes) words.push_back(word.value);
    return words;
  }
  std::string fault() const {
    EXPECT_THAT(heard.rules(), ElementsAre("cpu_fault"));
    return heard.violations.empty() ? "" : heard.violations.front().what;
  }
  harness::InterruptProfile interrupt(const std::string& name) const {
    const auto all = target->profile().interrupts;
    const auto found = std::ranges::find(all, name, &harness::InterruptProfile::name);
    return found == all.end() ? harness::InterruptProfile{} : *found;
  }

  TempDir folder;
  Recorder heard;
  std::unique_ptr<harness::Target> target;
};

TEST(ArmCpu, InstructionsTakeThirtyCyclesUntilThePllRuns) {
  const Emulated run(
      "function main; mov r2, #0xE0000000; .align 4; str r0, [r2]; str r0, [r2];"
      "full_speed; str r0, [r2]; str r0, [r2]; b spin");
  const auto& probes = run.heard.probes;
  ASSERT_EQ(probes.size(), 4);
  EXPECT_EQ(probes[1].time - probes[0].time, 30);
  EXPECT_EQ(probes[3].time - probes[2].time, 1);
}

TEST(ArmCpu, AnEmptyHandlerCostsItsEntryAndReturnAndSleepIsNoLoad) {
  const Emulated run(
      "function main; full_speed; poke 0xE000E014, 11999; poke 0xE000E010, 7; 1: wfi; b 1b\n"
      "function sys_tick; bx lr",
      1000 * ms);
  const auto tick = run.interrupt("SysTick");
  EXPECT_NEAR(tick.count, 10'000, 3);
  EXPECT_EQ(tick.period_cycles, 12'000);
  EXPECT_EQ(tick.cycles.min, 24);
  EXPECT_EQ(tick.cycles.max, 24);
  EXPECT_EQ(tick.latency_cycles.value_or(harness::CycleSpread{}).max, 12);
  EXPECT_NEAR(run.target->profile().load.value_or(1), 27.0 / 12'000, 0.0003);
}

TEST(ArmCpu, TheCycleCounterRunsOnDuringSleep) {
  const Emulated run(
      "function main; full_speed; poke 0xE000EDFC, 1 << 24; poke 0xE0001000, 1; ldr r4, "
      "=0xE0001004;"
      "poke 0xE000E014, 49999; poke 0xE000E010, 7; wfi; ldr r5, [r4]; wfi; ldr r6, [r4];"
      "subs r6, r5; tell r6; b spin\n"
      "function sys_tick; bx lr");
  EXPECT_THAT(run.told(), ElementsAre(50'000));
}

TEST(ArmCpu, AMoreUrgentInterruptPreemptsAndIsNotChargedToTheOther) {
  const Emulated run(
      "function main; full_speed; poke ipr, 0x00081000; poke iser, 6; poke ispr, 2; say 4; b spin\n"
      "function timer0; say 1; poke ispr, 4; say 3; bx lr\n"
      "function timer1; say 2; movs r0, #100; 1: subs r0, #1; bne 1b; bx lr");
  EXPECT_THAT(run.told(), ElementsAre(1, 2, 3, 4));
  EXPECT_GT(run.interrupt("TIMER1").cycles.max, 300);
  EXPECT_LT(run.interrupt("TIMER0").cycles.max, 50);
  EXPECT_EQ(run.target->profile().stack_peak_bytes, 64);
}

TEST(ArmCpu, AnEqualInterruptIsTailChainedOverTheSameFrame) {
  const Emulated run(
      "function main; full_speed; poke iser, 6; poke ispr, 6; b spin\n"
      "function timer0; bx lr\n"
      "function timer1; bx lr");
  EXPECT_EQ(run.interrupt("TIMER0").cycles.max + run.interrupt("TIMER1").cycles.max, 12 + 6 + 12);
  EXPECT_EQ(run.target->profile().stack_peak_bytes, 32);
}

TEST(ArmCpu, PrimaskAndBasepriHoldInterruptsBackUntilTheyAreLowered) {
  const Emulated run(
      "function main; poke ipr, 0x00081000; poke iser, 6; cpsid i; poke ispr, 6; wfi; say 1;"
      "movs r0, #0x10; msr basepri, r0; cpsie i; say 3; movs r0, #0; msr basepri, r0; say 5; b "
      "spin\n"
      "function timer0; say 4; bx lr\n"
      "function timer1; say 2; bx lr");
  EXPECT_THAT(run.told(), ElementsAre(1, 2, 3, 4, 5));
}

TEST(ArmCpu, AHandlerThatOutlastsItsPeriodIsAnOverrun) {
  const auto rules_with_period = [](const std::string& cycles) {
    return Emulated("function main; full_speed; poke 0xE000E014, " + cycles +
                    "; poke 0xE000E010, 7; b spin\n"
                    "function sys_tick; movs r0, #100; 1: subs r0, #1; bne 1b; bx lr")
        .heard.rules();
  };
  EXPECT_THAT(rules_with_period("400"), IsEmpty());
  EXPECT_THAT(rules_with_period("250"), ElementsAre("interrupt_overrun"));
}

TEST(ArmCpu, AnSvcIsTakenUnlessItIsMasked) {
  const Emulated run(
      "function main; svc 0; say 2; cpsid i; svc 0; b spin\n"
      "function sv_call; say 1; bx lr");
  EXPECT_THAT(run.told(), ElementsAre(1, 2));
  EXPECT_THAT(run.fault(), HasSubstr("SVC"));
}

TEST(ArmCpu, ABadAccessIsACpuFaultWithItsPlaceAndReachesTheHardFaultHandler) {
  const Emulated run(
      "function main; bl careless\n"
      "function careless; mov r0, #0x30000000\n ldr r0, [r0]\n"
      "function hard_fault; ldr r0, =0xE000ED38; ldr r0, [r0]; tell r0; b spin");
  EXPECT_THAT(run.fault(),
              testing::ContainsRegex(
                  R"(PC 0x000000.. in careless\+0x4, firmware.s:[0-9]+: a read of 0x30000000)"));
  EXPECT_THAT(run.told(), ElementsAre(0x3000'0000));
}

TEST(ArmCpu, AFaultInTheFaultHandlerLocksUpAndIsReportedOnce) {
  const Emulated run(
      "function main; poke 0xE000E014, 99; poke 0xE000E010, 7; movs r0, #0; blx r0\n"
      "function hard_fault; udf 0");
  EXPECT_THAT(run.fault(), HasSubstr("lacks the Thumb bit"));
  EXPECT_EQ(run.heard.violations.size(), 1);
  EXPECT_THAT(run.target->whereabouts(), HasSubstr("stopped by a hard fault"));
}

TEST(ArmCpu, AStackThatReachesTheVariablesHasOverflowed) {
  const Emulated run(
      "function main; full_speed\n function deep; push {r0-r6, lr}; bl deep\n"
      ".pushsection .bss; .space 0x7000; .popsection");
  EXPECT_THAT(run.fault(), testing::ContainsRegex("stack overflow at PC .* in deep.* 4096 bytes"));
  EXPECT_EQ(run.target->profile().static_ram_bytes, 0x7000);
}

TEST(ArmCpu, SoHasOneThatReachesAGuardOfTheMpuOrLeavesTheRam) {
  const std::string recursion = "1: sub sp, #64; str r0, [sp]; b 1b";
  const Emulated guarded(
      "function main; poke 0xE000ED9C, 0x10007F10; poke 0xE000EDA0, 9; poke 0xE000ED94, 5;" +
      recursion);
  EXPECT_THAT(guarded.fault(), HasSubstr("outgrown its 224 bytes"));
  EXPECT_THAT(Emulated("function main; full_speed;" + recursion).fault(),
              HasSubstr("outgrown its 32768 bytes"));
}

TEST(ArmCpu, AWatchdogResetSaysWhereTheFirmwareWasStuck) {
  const Emulated run(
      "function main; poke 0x40000004, 1000; poke 0x40000000, 3; poke 0x40000008, 0xAA;"
      "poke 0x40000008, 0x55\n function stuck; b stuck");
  EXPECT_THAT(run.fault(), testing::ContainsRegex("watchdog reset.*in stuck"));
}

TEST(ArmCpu, ARegisterThatIsNotModelledIsReportedOnce) {
  const Emulated run("function main; ldr r1, =0x400B0000; 1: ldr r0, [r1]; b 1b");
  EXPECT_THAT(run.heard.warnings, ElementsAre(HasSubstr("0x400B0000")));
  EXPECT_THAT(run.heard.violations, IsEmpty());
}

TEST(ArmCpu, TheBootRomNamesThePartAndProgramsOnlyPreparedFlash) {
  const Emulated run(R"(
    .macro iap command, a=0, b=0, c=0
      poke 0x10000000, \command; poke 0x10000004, \a; poke 0x10000008, \b; poke 0x1000000C, \c
      mov r0, #0x10000000; add r4, r0, #32; mov r1, r4; ldr r2, =0x1FFF1FF1; blx r2
      ldr r0, [r4]; tell r0
    .endm
    function main; iap 54; ldr r0, [r4, #4]; tell r0
    poke 0x10000100, 0x4770202A  @ movs r0, #42; bx lr
    iap 51, 0x78000, 0x10000100, 256; iap 50, 29, 29; iap 51, 0x78000, 0x10000100, 256
    ldr r0, =0x78001; blx r0; tell r0; iap 53, 29, 29; b spin)");
  EXPECT_THAT(run.told(), ElementsAre(0, 0x2611'3F37, 9, 0, 0, 42, 8));
}

TEST(ArmCpu, TheCardAnswersOnSsp1WhileItIsSelected) {
  const Emulated run(R"(
    .macro send bytes:vararg; .irp byte, \bytes; movs r0, #\byte; bl exchange; .endr; .endm
    function exchange; str r0, [r4, #8]; 1: ldr r0, [r4, #12]; tst r0, #4; beq 1b; ldr r0, [r4, #8]; bx lr
    function main; ldr r4, =0x40030000; poke 0x40030000, 7; poke 0x40030010, 2; poke 0x40030004, 2
    send 0x40, 0, 0, 0, 0, 0x95, 0xFF, 0xFF; tell r0
    poke 0x2009C000, 1 << 6; send 0x40, 0, 0, 0, 0, 0x95, 0xFF, 0xFF; tell r0; b spin)");
  EXPECT_THAT(run.told(), ElementsAre(0xFF, 1));
}

TEST(ArmCpu, CyclesAreChargedToTheFunctionsThatSpendThem) {
  const Emulated run(
      "function main; full_speed; 2: bl slow; bl quick; b 2b\n"
      "function quick; movs r0, #50; 1: subs r0, #1; bne 1b; bx lr\n"
      "function slow; movs r0, #200; 1: subs r0, #1; bne 1b; bx lr");
  const auto functions = run.target->profile().functions;
  ASSERT_GE(functions.size(), 2);
  EXPECT_EQ(functions[0].name, "slow");
  EXPECT_EQ(functions[1].name, "quick");
  EXPECT_NEAR(1.0 * functions[0].cycles / functions[1].cycles, 603.0 / 153, 0.02);
}

}  // namespace
}  // namespace stepbench::test
