# What every target of the project has in common.

# Warnings, and arithmetic that gives the same pulses on every machine.
function(stepbench_options target)
  target_compile_options(
    ${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                      -ffp-contract=off -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
endfunction()

# Adds the .cpp files of each given folder to the target. A folder is compiled as one unity file,
# which parses the large third-party headers once; so file-local names are unique in a folder.
function(stepbench_sources target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    string(MAKE_C_IDENTIFIER ${folder} group)
    target_sources(${target} PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Sets `result` to the folders under the current one that hold .cpp files.
function(stepbench_source_folders result)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
  list(FILTER sources INCLUDE REGEX /)
  list(TRANSFORM sources REPLACE "/[^/]*$" "")
  list(REMOVE_DUPLICATES sources)
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# A static library of all the subfolders of the current folder.
function(stepbench_library target)
  stepbench_source_folders(folders)
  add_library(${target} STATIC)
  stepbench_sources(${target} ${folders})
  stepbench_options(${target})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
endfunction()
