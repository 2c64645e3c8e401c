#include "sim/cortex_m3/processor.hpp"

#include <cstring>

namespace stepbench::sim::m3 {

namespace {

struct Frame {
  std::array<std::uint32_t, 4> r0_to_r3;
  std::uint32_t r12;
  std::uint32_t link;
  std::uint32_t return_address;
  std::uint32_t xpsr;
};

constexpr std::uint32_t xpsr_thumb = 1U << 24;
constexpr std::uint32_t xpsr_realigned = 1U << 9;
constexpr std::uint32_t return_to_handler = 0xFFFF'FFF1;
constexpr std::uint32_t return_to_main_stack = 0xFFFF'FFF9;
constexpr std::uint32_t return_to_process_stack = 0xFFFF'FFFD;

}  // namespace

void Processor::reset(std::uint32_t vector_table) {
  static_cast<Registers&>(state_) = {};
  std::array<std::uint32_t, 2> vectors{};
  std::memcpy(vectors.data(), &state_.memory.flash.at(vector_table), sizeof(vectors));
  state_.r[lr] = ~0U;
  state_.r[sp] = state_.stack.top = state_.stack.lowest = vectors[0] & ~3U;
  state_.memory.accelerator.empty();
  jump_to(vectors[1]);
}

void Processor::jump_to(std::uint32_t address) {
  state_.r[pc] = address & ~1U;
  state_.it_state = 0;
  state_.paused_at = nullptr;
}

void Processor::flash_changed() {
  state_.paused_at = nullptr;
  state_.memory.accelerator.empty();
  code_.clear();
}

Stop Processor::run(Clocks deadline) {
  State& state = state_;
  state.deadline = deadline;
  state.stop = Stop::deadline;
  Clocks now = now_;
  Block* block = block_;
  const std::uint8_t it_state = std::exchange(state.it_state, 0);

  const auto run_block = [&](Block& next) {
    const Clocks start = now;
    block = &next;
    if (next.address < flash_size) now = state.memory.accelerator.fetch(next.address, now);
    now = next.ops.front().run(state, next.ops.data(), now + next.entry_clocks);
    next.spent += now - start;
  };

  // Going on within the block makes the timing the same however often the run is paused.
  if (const Op* op = std::exchange(state.paused_at, nullptr)) {
    state.instructions -= op[-1].ordinal;
    now = op->run(state, op, now);
    block->spent += now - now_;
  } else {
    run_block(it_state == 0 ? code_.at(state.r[pc]) : code_.find_or_decode(state.r[pc], it_state));
  }
  while (now < state.deadline) run_block(code_.at(state.r[pc]));

  now_ = now;
  block_ = block;
  return state.stop;
}

Stop Processor::failed(Stop reason, std::uint32_t value) {
  state_.stop_value = value;
  return reason;
}

Stop Processor::enter_exception(unsigned exception, std::uint32_t vector_table) {
  auto& r = state_.r;
  const bool realign = state_.aligns_frames() && r[sp] % 8 != 0;
  const std::uint32_t it_state = state_.it_state;
  const Frame frame{{r[0], r[1], r[2], r[3]},
                    r[12],
                    r[lr],
                    r[pc],
                    state_.apsr() | xpsr_thumb | (it_state & 3) << 25 | (it_state >> 2) << 10 |
                        (realign ? xpsr_realigned : 0) | state_.exception};
  const std::uint32_t address = (r[sp] & ~3U) - sizeof(frame) - (realign ? 4 : 0);
  const auto bytes = state_.memory.from(address);
  if (bytes.size() < sizeof(frame) || address < flash_size) return failed(Stop::bad_write, address);
  std::memcpy(bytes.data(), &frame, sizeof(frame));
  r[sp] = address;
  state_.stop = Stop::deadline;
  state_.watch_stack();

  r[lr] = state_.exception != 0     ? return_to_handler
          : state_.on_process_stack ? return_to_process_stack
                                    : return_to_main_stack;
  state_.select_stack(false);
  now_ += timing::exception_entry;
  const Stop arrival = go_to_handler(exception, vector_table);
  return arrival == Stop::deadline ? state_.stop : arrival;
}

Stop Processor::tail_chain(unsigned exception, std::uint32_t vector_table) {
  state_.r[lr] = state_.stop_value;
  now_ += timing::tail_chain - 1;
  return go_to_handler(exception, vector_table);
}

Stop Processor::go_to_handler(unsigned exception, std::uint32_t vector_table) {
  state_.exception = exception;
  state_.exclusive = false;
  std::uint32_t handler = 0;
  const std::uint32_t vector = vector_table + 4 * exception;
  if (!state_.memory.read(vector, 4, handler, now_)) return failed(Stop::bad_read, vector);
  jump_to(handler);
  return handler % 2 == 0 ? failed(Stop::arm_state, handler) : Stop::deadline;
}

Stop Processor::return_from_exception() {
  const std::uint32_t how = state_.stop_value;
  if (how != return_to_handler && how != return_to_main_stack && how != return_to_process_stack) {
    return Stop::bad_exception_return;
  }
  auto& r = state_.r;
  state_.select_stack(how == return_to_process_stack);
  Frame frame{};
  const auto bytes = state_.memory.from(r[sp]);
  if (bytes.size() < sizeof(frame)) return failed(Stop::bad_read, r[sp]);
  std::memcpy(&frame, bytes.data(), sizeof(frame));
  const std::uint8_t exception = frame.xpsr & 0xFF;
  if ((frame.xpsr & xpsr_thumb) == 0 || (exception != 0) != (how == return_to_handler)) {
    return Stop::bad_exception_return;
  }

  std::ranges::copy(frame.r0_to_r3, r.begin());
  r[12] = frame.r12;
  r[lr] = frame.link;
  r[sp] += sizeof(frame) + ((frame.xpsr & xpsr_realigned) != 0 ? 4 : 0);
  jump_to(frame.return_address);
  state_.set_apsr(frame.xpsr);
  state_.it_state = (frame.xpsr >> 25 & 3) | (frame.xpsr >> 8 & 0xFC);
  state_.exception = exception;
  state_.exclusive = false;
  state_.event = true;
  now_ += timing::exception_return - 1;
  return Stop::deadline;
}

}  // namespace stepbench::sim::m3
