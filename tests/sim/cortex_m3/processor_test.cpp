#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "tests/sim/assembler.hpp"
#include "tests/sim/cortex_m3/bare_processor.hpp"

namespace stepbench::test {
namespace {

constexpr std::uint32_t program_start = 0x100;
constexpr std::uint32_t stack_top = 0x1000'8000;
constexpr m3::Clocks long_enough = 1'000'000;

// The code starts at 0x100, with r6 pointing into the RAM and r7 at a GPIO register.
struct Program : BareProcessor {
  explicit Program(const std::string& code, unsigned flash_clocks = 1) {
    const TempDir folder;
    const std::string bytes = read_file(
        to_bin(assemble(folder, fmt::format(".word {}, {}\n.rept 62\n.word 0x201\n.endr\n{}\nbkpt",
                                            stack_top, program_start + 1, code))));
    std::ranges::copy(bytes, state.memory.flash.begin());
    state.memory.accelerator.set_access_clocks(flash_clocks);
    cpu->reset(0);
    state.r[6] = m3::local_ram_base + 0x100;
    state.r[7] = 0x2009'C018;
  }

  m3::Stop finish() {
    m3::Stop stop = m3::Stop::deadline;
    while (stop == m3::Stop::deadline && cpu->now() < long_enough) stop = cpu->run(long_enough);
    return stop;
  }

  // Up to the BKPT, which takes one.
  m3::Clocks clocks() {
    EXPECT_EQ(finish(), m3::Stop::breakpoint);
    return cpu->now() - 1;
  }
};

struct Timed {
  const char* code;
  m3::Clocks clocks;
  std::uint32_t r0 = 0;
  std::uint32_t r1 = 0;
};

void expect_clocks(std::initializer_list<Timed> table) {
  for (const Timed& row : table) {
    Program program(row.code);
    program.state.r[0] = row.r0;
    program.state.r[1] = row.r1;
    EXPECT_EQ(program.clocks(), row.clocks) << row.code << " with " << row.r0 << ", " << row.r1;
  }
}

TEST(Cycles, ArithmeticTakesOneAndAccumulatingTwo) {
  expect_clocks({{"adds r0, r1; eor r0, r1, r2, lsl #3; mul r0, r1, r2; clz r0, r1", 4},
                 {"mla r0, r1, r2, r3; mls r0, r1, r2, r3", 4},
                 {"cpsid i; mrs r0, primask; msr basepri, r1", 5}});
}

TEST(Cycles, LongProductsAndQuotientsDependOnTheirOperands) {
  expect_clocks({{"umull r2, r3, r0, r1", 3, 7, 9},
                 {"umull r2, r3, r0, r1", 5, ~0U, ~0U},
                 {"smull r2, r3, r0, r1", 3, ~0U, ~0U},
                 {"umlal r2, r3, r0, r1", 4, 7, 9},
                 {"smlal r2, r3, r0, r1", 7, 1U << 30, 1U << 30},
                 {"udiv r2, r0, r1", 2, 5, 6},
                 {"udiv r2, r0, r1", 12, ~0U, 1},
                 {"sdiv r2, r0, r1", 3, ~0U, 1}});
}

TEST(Cycles, LoadsPipelineUnlessOneGivesTheNextItsAddress) {
  expect_clocks({{"ldr r0, [r6]", 2},
                 {"ldr r0, [r6]; ldr r1, [r6]; ldrb r2, [r6]", 4},
                 {"ldr r0, [r6]; ldr r1, [r6, r0]", 4},
                 {"ldr r2, [r6]; str r1, [r6, r0]", 3},
                 {"str r0, [r6]", 1},
                 {"str r0, [r6, r1]", 2},
                 {"str r0, [r6]; ldr r1, [r6]", 3},
                 {"adds r6, #4; ldr r0, [r6]", 4}});
}

TEST(Cycles, UnalignedAndMultipleTransfersCostMore) {
  expect_clocks({{"ldr r0, [r6, #2]", 3},
                 {"ldr r0, [r6, #1]", 4},
                 {"ldrh r0, [r6, #1]", 3},
                 {"ldrd r0, r1, [r6]; strd r0, r1, [r6]", 6},
                 {"push {r0-r3}; pop {r0, r1}", 8}});
}

TEST(Cycles, TakenBranchesRefillThePipeline) {
  expect_clocks({{"beq 1f; 1:", 1},
                 {"bne 1f; nop; 1:", 2},
                 {"bl 1f; 1:", 2},
                 {"b 1f; nop; nop; 1: nop.w", 4},
                 {"bx r0; nop", 3, 0x105},
                 {"push {r0}; pop {pc}", 2 + 4, 0x105},
                 {"str r0, [r6]; ldr pc, [r6]", 1 + 5, 0x107},
                 {"tbb [pc, r0]; .byte 1, 0", 6}});
}

TEST(Cycles, AnItFoldsIntoANarrowInstructionAndWhatItSkipsTakesOne) {
  expect_clocks({{"cmp r0, #0; it eq; moveq r1, #1", 2},
                 {"cmp.w r0, #0; it eq; moveq r1, #1", 3},
                 {"cmp r0, #1; itt eq; ldreq r1, [r6]; udiveq r0, r1, r2", 3}});
}

TEST(Cycles, TheApbAddsWaitStatesAndGpioDoesNot) {
  expect_clocks(
      {{"ldr r1, [r7]", 2}, {"ldr r1, [r0]", 4, 0x4000'4008}, {"str r1, [r0]", 3, 0x4000'4008}});
}

TEST(Cycles, EachWriteLandsOnItsOwnClock) {
  Program program("str r0, [r7]; str r0, [r7]; nop; stm r7, {r0-r2}");
  program.finish();
  std::vector<m3::Clocks> times;
  for (const auto& write : program.writes) times.push_back(write.time);
  EXPECT_EQ(times, (std::vector<m3::Clocks>{1, 2, 5, 6, 7}));
}

TEST(Flash, PrefetchHidesTheWaitOfNarrowCodeButNotOfWide) {
  EXPECT_EQ(Program(".rept 63; nop; .endr", 5).clocks(), 4 + 63);
  // Four wide instructions use up a line in four clocks, and the next takes five.
  EXPECT_EQ(Program(".rept 32; nop.w; .endr", 5).clocks(), 4 + 8 * 5);
}

TEST(Flash, ALoopWaitsOnlyOnceIfItFitsTheBuffers) {
  const auto clocks_of_one_more_pass = [](unsigned lines) {
    const auto clocks = [lines](unsigned passes) {
      Program program(fmt::format("1: .rept {}; nop.w; .endr; subs r0, #1; bne 1b", 4 * lines), 5);
      program.state.r[0] = passes;
      return program.clocks();
    };
    return clocks(4) - clocks(3);
  };
  EXPECT_EQ(clocks_of_one_more_pass(4), 4 * 4 + 3);
  EXPECT_EQ(clocks_of_one_more_pass(12), 4 + 12 * 5 + 3);
}

TEST(Flash, ALiteralInAnotherLineWaitsOnce) {
  EXPECT_EQ(Program("ldr r0, 1f; ldr r0, 1f; bkpt; .org 0x180; 1: .word 0", 5).clocks(),
            4 + 2 + 4 + 1);
}

TEST(Processor, PausingDoesNotChangeTheTiming) {
  const std::string code =
      "movs r0, #50; 1: ldr r1, [r6]; ldr r2, [r6, #4]; cmp r0, #9; ite hi; addhi r3, #1;"
      "udivls r3, r0, r0; .rept 70; nop.w; .endr; subs r0, #1; bne 1b";
  Program whole(code, 5);
  Program paused(code, 5);
  while (paused.cpu->run(0) == m3::Stop::deadline) continue;
  EXPECT_EQ(paused.cpu->now() - 1, whole.clocks());
  EXPECT_EQ(whole.state.instructions, 1 + 50 * 78 + 1);
  EXPECT_EQ(paused.state.instructions, whole.state.instructions);
}

TEST(Processor, BitBandsReachSingleBitsOfRamAndOfRegisters) {
  Program program(
      "ldr r0, =0x22F80000 + 4 * 9; movs r1, #1; str r1, [r0]; ldr r2, [r0]; ldr r3, [r0, #4];"
      "movs r0, #0x80; str r0, [r7]; ldr r0, =0x42080000 + 4 * 2; str r1, [r0]");
  program.finish();
  EXPECT_EQ(program.state.memory.ahb_ram[1], 2);
  EXPECT_EQ(program.state.r[2], 1);
  EXPECT_EQ(program.state.r[3], 0);
  EXPECT_EQ(program.writes.back().address, 0x4000'4000);
  EXPECT_EQ(program.writes.back().value, 0x84);
}

TEST(Processor, CodeInRamRunsAsItNowStands) {
  Program program(
      "adds r5, r6, #1; ldr r1, =0x47703001; str r1, [r6]; blx r5;"  // adds r0, #1; bx lr
      "adds r1, #15; str r1, [r6]; blx r5");
  program.finish();
  EXPECT_EQ(program.state.r[0], 17);
}

TEST(Processor, AnExceptionTakesTwelveEachWayAndLeavesAnItBlockAsItWas) {
  Program program(
      "push {r0}; cmp r0, #0; itete eq; addeq r1, #1; addne r1, #2; addeq r1, #4; addne r1, #8; "
      "bkpt;"
      ".org 0x200; mov r4, sp; mrs r5, ipsr; movs r1, #99; bx lr");
  program.state.ccr = 0x200;
  for (int i = 0; i < 4; ++i) program.cpu->run(0);

  const m3::Clocks start = program.cpu->now();
  program.cpu->enter_exception(17, 0);
  EXPECT_EQ(program.cpu->now() - start, 12);
  ASSERT_EQ(program.finish(), m3::Stop::exception_return);
  program.cpu->tail_chain(18, 0);
  EXPECT_EQ(program.cpu->now() - start, 12 + 4 + 6);
  ASSERT_EQ(program.finish(), m3::Stop::exception_return);
  ASSERT_EQ(program.cpu->return_from_exception(), m3::Stop::deadline);
  EXPECT_EQ(program.cpu->now() - start, 12 + 4 + 6 + 4 + 12);

  program.finish();
  EXPECT_EQ(program.state.r[1], 5);
  EXPECT_EQ(program.state.r[4], stack_top - 40) << "the frame is aligned to eight bytes";
  EXPECT_EQ(program.state.r[5], 18);
  EXPECT_EQ(program.state.r[m3::sp], stack_top - 4);
  EXPECT_EQ(program.state.stack.peak_bytes, 40);
}

TEST(Processor, AThreadOnTheProcessStackIsStackedThere) {
  Program program(
      "msr psp, r6; movs r0, #2; msr control, r0; svc 0; bkpt; .org 0x200; mov r4, sp; mov r5, lr; "
      "bx lr");
  ASSERT_EQ(program.finish(), m3::Stop::supervisor_call);
  program.cpu->enter_exception(11, 0);
  EXPECT_EQ(program.state.process_sp(), program.state.r[6] - 32);
  ASSERT_EQ(program.finish(), m3::Stop::exception_return);
  program.cpu->return_from_exception();
  EXPECT_EQ(program.state.r[4], stack_top);
  EXPECT_EQ(program.state.r[5], 0xFFFF'FFFD);
  EXPECT_EQ(program.state.r[m3::sp], program.state.r[6]);
}

TEST(Processor, AFaultStopsAtItsInstructionAndChangesNoRegister) {
  using enum m3::Stop;
  for (const auto& [code, stop] : std::initializer_list<std::pair<const char*, m3::Stop>>{
           {"ldr r1, [r0], #4", bad_read},
           {"ldm r0!, {r1, r2}", bad_read},
           {"str r1, [r2]", bad_write},
           {"ldrd r1, r2, [r3]", unaligned_access},
           {"bx r6", arm_state},
           {"udiv r1, r0, r2", divide_by_zero},
           {"udf 0", undefined_instruction},
           {".inst.w 0xFA82F183  @ QADD, of the Cortex-M4", undefined_instruction},
           {".inst.w 0xEE300A20  @ VADD", undefined_instruction}}) {
    Program program(code);
    program.state.ccr = 16;
    program.state.r[0] = 0x3000'0000;
    program.state.r[3] = m3::local_ram_base + 2;
    const auto before = program.state.r;
    EXPECT_EQ(program.finish(), stop) << code;
    EXPECT_EQ(program.state.r, before) << code;
  }
}

TEST(Processor, AnyBytesRunWithoutHarmToTheHost) {
  BareProcessor bare;
  std::mt19937 random(3);
  std::ranges::generate(bare.state.memory.flash, std::ref(random));
  for (int i = 0; i < 20'000; ++i) {
    for (unsigned r = 0; r < m3::pc; ++r) bare.state.r[r] = m3::local_ram_base + random() % 0x8010;
    bare.cpu->jump_to(random() % (m3::flash_size + 8));
    bare.cpu->run(bare.cpu->now() + 100);
    ASSERT_EQ(bare.state.r[m3::zero], 0);
  }
  EXPECT_GT(bare.state.instructions, 40'000);
}

}  // namespace
}  // namespace stepbench::test
