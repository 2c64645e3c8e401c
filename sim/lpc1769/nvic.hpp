// The interrupt controller's state: what is pending and active, and what may pre-empt what.
// Its registers are in system_control_block.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string>

#include "harness/target/exception_name.hpp"
#include "sim/lpc1769/clock.hpp"

namespace stepbench::sim {

// Exception numbers. IRQ n is first_irq + n.
namespace exception {
inline constexpr unsigned none = 0;
inline constexpr unsigned nmi = 2;
inline constexpr unsigned hard_fault = 3;
inline constexpr unsigned sv_call = 11;
inline constexpr unsigned pend_sv = 14;
inline constexpr unsigned sys_tick = 15;
inline constexpr unsigned first_irq = 16;
inline constexpr unsigned watchdog = first_irq;
inline constexpr unsigned timer0 = first_irq + 1;
inline constexpr unsigned uart0 = first_irq + 5;
inline constexpr unsigned i2c0 = first_irq + 10;
inline constexpr unsigned adc = first_irq + 22;
inline constexpr unsigned count = first_irq + 35;

inline std::string name(unsigned exception) { return harness::exception_name(exception); }
}  // namespace exception

class Nvic {
 public:
  // Priorities are as in the registers: a lower number wins. NMI has -2 and HardFault -1.
  static constexpr int thread_priority = 256;

  // The registers of the system control block that only a CPU gives a meaning to.
  struct CpuRegisters {
    std::uint32_t vtor = 0;
    std::uint32_t scr = 0;
    std::uint32_t ccr = 0x200;
    std::uint32_t shcsr = 0;
    std::uint32_t cfsr = 0;
    std::uint32_t hfsr = 0;
    std::uint32_t mmfar = 0;
    std::uint32_t bfar = 0;
  };
  CpuRegisters registers;

  Nvic() { reset(); }
  void reset();

  // Whether anything enabled is pending: the cheap test to make before preempting().
  bool any_pending() const { return (pending_ & admitted_) != 0; }

  // The exception to take now, or none. WFI wakes if this, without PRIMASK, gives any.
  unsigned preempting() const {
    const std::uint64_t ready = pending_ & admitted_;
    if (ready == 0) return exception::none;
    const unsigned best = (ready & (ready - 1)) == 0 ? std::countr_zero(ready) : most_urgent();
    return depth_ == 0 || group_[best] < running_priority() ? best : exception::none;
  }
  // `ceiling` is the CPU's own mask: 0 under PRIMASK, -1 under FAULTMASK, BASEPRI if that is not 0.
  unsigned preempting(int ceiling) const {
    const unsigned best = preempting();
    return group_[best] < group_of(ceiling) ? best : exception::none;
  }

  // Whether an exception would be taken at once, were the running handler to return now.
  bool would_tail_chain(int ceiling) const {
    const int bar = std::min(group_[stack_[depth_ - 1]], group_of(ceiling));
    if ((lines_ & admitted_ & bit(current())) != 0 && running_priority() < bar) return true;
    return any_pending() && group_[most_urgent()] < bar;
  }

  // The exception whose handler is running, or none.
  unsigned current() const { return stack_[depth_]; }
  unsigned depth() const { return depth_; }
  int running_priority() const { return group_[current()]; }

  // A CPU calls these two through Chip::enter_exception() and leave_exception().
  void activate(unsigned exception) {
    pending_ &= ~bit(exception);
    stack_[++depth_] = exception;
  }
  void deactivate(Cycles now) {
    const unsigned exception = stack_[depth_--];
    if ((lines_ & bit(exception)) != 0) set_pending(exception, now);
  }

  // A peripheral's level-sensitive request.
  void set_line(unsigned exception, bool level, Cycles now) {
    if (!level) {
      lines_ &= ~bit(exception);
    } else if ((lines_ & bit(exception)) == 0) {
      lines_ |= bit(exception);
      set_pending(exception, now);
    }
  }
  void set_pending(unsigned exception, Cycles now) {
    if (is_pending(exception)) return;
    pending_ |= bit(exception);
    raised_at_[exception] = now;
  }
  // Through ISPR or STIR.
  void set_pending_by_software(unsigned exception, Cycles now) {
    software_pended_at_[exception] = now;
    set_pending(exception, now);
  }
  void clear_pending(unsigned exception);
  void set_enabled(unsigned exception, bool enabled, Cycles now);
  void set_priority(unsigned exception, std::uint8_t priority);
  void set_priority_grouping(unsigned prigroup);
  // The injected fault: holds back all but NMI and HardFault, as PRIMASK would.
  void set_blocked(bool blocked, Cycles now);

  bool is_pending(unsigned exception) const { return (pending_ & bit(exception)) != 0; }
  bool is_enabled(unsigned exception) const { return (enabled_ & bit(exception)) != 0; }
  bool is_active(unsigned exception) const;
  int priority(unsigned exception) const { return priority_[exception]; }
  unsigned priority_grouping() const { return prigroup_; }
  // Of all that are pending and enabled, whether or not it could pre-empt.
  unsigned most_urgent() const;
  Cycles raised_at(unsigned exception) const { return raised_at_[exception]; }
  Cycles software_pended_at(unsigned exception) const { return software_pended_at_[exception]; }
  // Whether an injected block has been in force at any time from `time` on.
  bool blocked_since(Cycles time) const { return blocked_ || unblocked_at_ > time; }

 private:
  static constexpr std::uint64_t bit(unsigned exception) { return std::uint64_t{1} << exception; }
  int group_of(int priority) const { return priority < 0 ? priority : priority & group_mask_; }
  void admit();

  std::uint64_t pending_ = 0;
  std::uint64_t admitted_ = 0;
  std::uint64_t enabled_ = 0;
  std::uint64_t lines_ = 0;
  unsigned depth_ = 0;
  unsigned prigroup_ = 0;
  int group_mask_ = 0;
  bool blocked_ = false;
  Cycles unblocked_at_ = 0;
  std::array<std::uint16_t, exception::count + 1> stack_{};
  std::array<int, exception::count> priority_{};
  std::array<int, exception::count> group_{};
  std::array<Cycles, exception::count> raised_at_{};
  std::array<Cycles, exception::count> software_pended_at_{};
};

}  // namespace stepbench::sim
