# What a host may know of the core: the wire protocol, the probes and the settings block.
add_library(stepbench_wire INTERFACE)
target_include_directories(stepbench_wire INTERFACE ${PROJECT_SOURCE_DIR})

set(core_parts EXTRUDER LASER SPINDLE SWITCH BEEPER TEMPERATURE ENDSTOPS MOTOR_CURRENT MOTOR_ENABLE
               DWELL KILL_BUTTON WATCHDOG PROFILING)
set(core_definitions)
foreach(part IN LISTS core_parts)
  option(STEPBENCH_WITH_${part} "Build this part of the firmware" ON)
  if(NOT STEPBENCH_WITH_${part})
    list(APPEND core_definitions STEPBENCH_WITH_${part}=0)
  endif()
endforeach()

# The core is one translation unit, on the host and on the chip, so that the step interrupt is
# inlined across its files. File-local names are therefore unique in the whole core.
file(GLOB core_sources CONFIGURE_DEPENDS */*.cpp)
add_library(stepbench_core STATIC ${core_sources})
set_target_properties(stepbench_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
stepbench_options(stepbench_core)
target_include_directories(stepbench_core PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(stepbench_core PUBLIC ${core_definitions})
set(core_version "STEPBENCH_CORE_VERSION=\"${PROJECT_VERSION}\"")
target_compile_definitions(stepbench_core PRIVATE ${core_version})
target_compile_options(stepbench_core PRIVATE -fno-math-errno)

include(lpc1769/arm/firmware.cmake)
