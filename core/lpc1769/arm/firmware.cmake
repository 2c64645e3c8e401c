# Links the core for the LPC1769. It is one translation unit, so one command is the whole build,
# and the host's build needs no second toolchain file.
find_program(STEPBENCH_ARM_CXX arm-none-eabi-g++ REQUIRED)
find_program(STEPBENCH_ARM_OBJCOPY arm-none-eabi-objcopy REQUIRED)
find_program(STEPBENCH_ARM_SIZE arm-none-eabi-size REQUIRED)

set(arm_dir ${CMAKE_CURRENT_LIST_DIR})
set(arm_sources ${arm_dir}/seam.cpp ${core_sources} ${arm_dir}/startup.cpp)
list(TRANSFORM arm_sources REPLACE ".+" "#include \"\\0\"\n" OUTPUT_VARIABLE includes)
list(JOIN includes "" includes)
file(CONFIGURE OUTPUT firmware.cpp CONTENT "${includes}")

set(arm_flags
    -std=c++20 -mcpu=cortex-m3 -mthumb -O2 -g -fwhole-program -fno-exceptions -fno-rtti
    -fno-threadsafe-statics -fno-math-errno -ffp-contract=off -ffunction-sections -fdata-sections
    -ffile-prefix-map=${PROJECT_SOURCE_DIR}/= -ffile-prefix-map=${CMAKE_CURRENT_BINARY_DIR}=core
    -Wall -Wextra -Wshadow -Wno-missing-field-initializers -Wno-psabi -Wno-subobject-linkage
    --specs=nano.specs -nostartfiles -Wl,--gc-sections -T${arm_dir}/lpc1769.ld)
if(CMAKE_COMPILE_WARNING_AS_ERROR)
  list(APPEND arm_flags -Werror)
endif()

# Makes `stem`.elf and `stem`.bin, with these further definitions. There is no _sbrk, so code that
# wants a heap does not link.
function(stepbench_firmware stem)
  list(TRANSFORM ARGN PREPEND -D OUTPUT_VARIABLE definitions)
  cmake_path(GET stem FILENAME name)
  cmake_path(GET stem PARENT_PATH folder)
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(
    OUTPUT ${stem}.elf ${stem}.bin
    COMMAND ${STEPBENCH_ARM_CXX} ${arm_flags} ${definitions} -D${core_version}
            -I${PROJECT_SOURCE_DIR} -MMD -MF ${name}.d -MT ${stem}.elf
            ${CMAKE_CURRENT_BINARY_DIR}/firmware.cpp -o ${stem}.elf
    COMMAND ${STEPBENCH_ARM_OBJCOPY} -O binary ${stem}.elf ${stem}.bin
    DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/firmware.cpp ${arm_dir}/lpc1769.ld
    DEPFILE ${name}.d
    COMMENT "Linking the firmware ${name}.elf"
    VERBATIM)
endfunction()

set(firmware ${STEPBENCH_DATA_DIR}/firmware/stepbench)
stepbench_firmware(${firmware} ${core_definitions})
add_custom_target(firmware ALL DEPENDS ${firmware}.elf)

set(bare ${CMAKE_CURRENT_BINARY_DIR}/no_modules)
list(TRANSFORM core_parts REPLACE ".+" "STEPBENCH_WITH_\\0=0" OUTPUT_VARIABLE no_parts)
stepbench_firmware(${bare} ${no_parts})
add_custom_target(firmware_no_modules DEPENDS ${bare}.elf)

set(size_command -DSIZE=${STEPBENCH_ARM_SIZE} -DFULL=${firmware}.elf -DBARE=${bare}.elf -P
                 ${arm_dir}/size.cmake)
set(STEPBENCH_SIZE_COMMAND ${size_command} PARENT_SCOPE)
add_custom_target(firmware_size COMMAND ${CMAKE_COMMAND} ${size_command} VERBATIM USES_TERMINAL)
add_dependencies(firmware_size firmware firmware_no_modules)
