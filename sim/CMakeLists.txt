find_package(PkgConfig REQUIRED)
pkg_check_modules(systemc REQUIRED IMPORTED_TARGET systemc)
pkg_check_modules(elf REQUIRED IMPORTED_TARGET libelf libdw)

stepbench_library(stepbench_sim)
target_link_libraries(
  stepbench_sim
  PUBLIC stepbench_harness stepbench_hosted_core PkgConfig::systemc
  PRIVATE PkgConfig::elf)
# Debian builds SystemC as C++17, and the library checks that its users say the same.
target_compile_definitions(stepbench_sim PUBLIC SC_CPLUSPLUS=201703L)
# The library needs our sc_main even in a program that uses none of the chip.
target_link_options(stepbench_sim INTERFACE LINKER:--undefined=sc_main)

# The core once more, with the model's side of the seam inlined into it as the chip's is on ARM.
get_target_property(core_sources stepbench_core SOURCES)
add_library(stepbench_hosted_core STATIC ${core_sources})
foreach(property UNITY_BUILD UNITY_BUILD_BATCH_SIZE COMPILE_OPTIONS COMPILE_DEFINITIONS
                 INTERFACE_COMPILE_DEFINITIONS)
  get_target_property(value stepbench_core ${property})
  if(NOT value STREQUAL "value-NOTFOUND")
    set_property(TARGET stepbench_hosted_core PROPERTY ${property} ${value})
  endif()
endforeach()
target_compile_options(stepbench_hosted_core PRIVATE "SHELL:-include sim/host_cpu/seam.hpp")
target_link_libraries(stepbench_hosted_core PRIVATE stepbench_sim)
# The linter has seen these files in stepbench_core.
set_target_properties(stepbench_hosted_core PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
