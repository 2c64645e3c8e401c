# The CMakeLists.txt of a firmware that links the installed core.
cmake_minimum_required(VERSION 3.25)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_CXX_COMPILER arm-none-eabi-g++)
set(CMAKE_CXX_FLAGS_INIT "-mcpu=cortex-m3 -mthumb -fno-exceptions")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(other_firmware CXX)

set(STEPBENCH_WITHOUT LASER SPINDLE)
find_package(stepbench 0.1 REQUIRED)

add_executable(other.elf ${stepbench_STARTUP})
target_link_libraries(other.elf PRIVATE stepbench::core)
target_link_options(other.elf PRIVATE --specs=nano.specs -nostartfiles -Wl,--gc-sections
                    -T${stepbench_LINKER_SCRIPT})
