find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

stepbench_library(stepbench_harness)
target_link_libraries(
  stepbench_harness
  PUBLIC stepbench_wire fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE tomlplusplus::tomlplusplus PkgConfig::zstd)

# The pulse checker's RTL. Its loop over a burst stays a loop, which keeps the C++ small.
find_package(verilator REQUIRED)
add_library(stepbench_rtl STATIC)
verilate(
  stepbench_rtl
  SOURCES checker/rtl/pulse_checker.sv
  OPT_SLOW -O0
  OPT_GLOBAL -O0
  VERILATOR_ARGS -GLANES=64 -O3 --unroll-count 8 --x-assign fast --x-initial fast)
set_target_properties(stepbench_rtl PROPERTIES SYSTEM ON COMPILE_WARNING_AS_ERROR OFF
                                               EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(stepbench_harness PRIVATE stepbench_rtl)
