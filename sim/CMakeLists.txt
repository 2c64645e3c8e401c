find_package(PkgConfig REQUIRED)
pkg_check_modules(systemc REQUIRED IMPORTED_TARGET systemc)
pkg_check_modules(elf REQUIRED IMPORTED_TARGET libelf libdw)

stepbench_library(stepbench_sim)
target_link_libraries(
  stepbench_sim
  PUBLIC stepbench_harness stepbench_core PkgConfig::systemc
  PRIVATE PkgConfig::elf)
# Debian builds SystemC as C++17, and the library checks that its users say the same.
target_compile_definitions(stepbench_sim PUBLIC SC_CPLUSPLUS=201703L)
