cmake_minimum_required(VERSION 3.25)
project(
  stepbench
  VERSION 0.1.0
  DESCRIPTION "Simulation and hardware-in-the-loop test bench for motion-control firmware"
  LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(STEPBENCH_GUI "Build stepbench-gui" ON)
option(STEPBENCH_TESTS "Build the tests and benchmarks" ON)
option(STEPBENCH_FUZZ "Build stepbench-fuzz; the fuzz preset has the flags that it needs" OFF)

include(.cmake/targets.cmake)

# The programs find their data at ../share/stepbench, in the build tree as when installed.
set(STEPBENCH_DATA_DIR ${PROJECT_BINARY_DIR}/share/stepbench)
file(MAKE_DIRECTORY ${STEPBENCH_DATA_DIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scenarios ${STEPBENCH_DATA_DIR}/scenarios SYMBOLIC)

add_subdirectory(core)
add_subdirectory(harness)
add_subdirectory(sim)
add_subdirectory(hil)
add_subdirectory(cli)
if(STEPBENCH_GUI)
  add_subdirectory(gui)
endif()
include(.cmake/package/install.cmake)
if(STEPBENCH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
