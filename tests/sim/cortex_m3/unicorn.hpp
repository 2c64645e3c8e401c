// Unicorn's Cortex-M3, over memory that the caller owns.
#pragma once

#include <unicorn/unicorn.h>

#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>

namespace stepbench::test {

class Unicorn {
 public:
  Unicorn() {
    uc_engine* engine = nullptr;
    check(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &engine));
    engine_.reset(engine);
    check(uc_ctl_set_cpu_model(engine, UC_CPU_ARM_CORTEX_M3));
  }

  static void check(uc_err error) {
    if (error != UC_ERR_OK) throw std::runtime_error(uc_strerror(error));
  }

  uc_engine* engine() const { return engine_.get(); }

  void map(std::uint32_t address, std::span<std::uint8_t> bytes, std::uint32_t permissions) const {
    check(uc_mem_map_ptr(engine(), address, bytes.size(), permissions, bytes.data()));
  }

  static int core_register(unsigned number) {
    if (number == 13) return UC_ARM_REG_SP;
    if (number == 14) return UC_ARM_REG_LR;
    return number == 15 ? UC_ARM_REG_PC : static_cast<int>(UC_ARM_REG_R0 + number);
  }
  std::uint32_t get(int name) const {
    std::uint32_t value = 0;
    check(uc_reg_read(engine(), name, &value));
    return value;
  }
  void set(int name, std::uint32_t value) const { check(uc_reg_write(engine(), name, &value)); }

 private:
  std::unique_ptr<uc_engine, uc_err (*)(uc_engine*)> engine_{nullptr, uc_close};
};

}  // namespace stepbench::test
