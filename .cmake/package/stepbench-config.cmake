# find_package(stepbench) gives stepbench::core: the firmware without its start-up code.
if(TARGET stepbench::core)
  return()
endif()

get_filename_component(stepbench_SOURCES ${CMAKE_CURRENT_LIST_DIR}/../../stepbench/source ABSOLUTE)
set(stepbench_LINKER_SCRIPT ${stepbench_SOURCES}/core/lpc1769/arm/lpc1769.ld)
set(stepbench_STARTUP ${stepbench_SOURCES}/core/lpc1769/arm/startup.cpp)

file(GLOB stepbench_core_sources ${stepbench_SOURCES}/core/*/*.cpp)
# On a bare chip the seam is the chip's. Anywhere else the program brings its own.
if(CMAKE_SYSTEM_NAME STREQUAL Generic)
  list(PREPEND stepbench_core_sources ${stepbench_SOURCES}/core/lpc1769/arm/seam.cpp)
endif()

add_library(stepbench_core STATIC EXCLUDE_FROM_ALL ${stepbench_core_sources})
add_library(stepbench::core ALIAS stepbench_core)
# One translation unit, optimised in any build type: the step interrupt's timing depends on both.
set_target_properties(stepbench_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(
  stepbench_core PRIVATE -O2 -fno-exceptions -fno-rtti -fno-threadsafe-statics -fno-math-errno
                         -ffp-contract=off -ffunction-sections -fdata-sections -Wno-psabi
                         -Wno-subobject-linkage)
target_compile_features(stepbench_core PUBLIC cxx_std_20)
target_include_directories(stepbench_core PUBLIC ${stepbench_SOURCES})
target_compile_definitions(stepbench_core PRIVATE STEPBENCH_CORE_VERSION="${stepbench_VERSION}")
foreach(part IN LISTS STEPBENCH_WITHOUT)
  target_compile_definitions(stepbench_core PUBLIC STEPBENCH_WITH_${part}=0)
endforeach()
