find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_library(stepbench_test_support STATIC)
stepbench_sources(stepbench_test_support support)
stepbench_options(stepbench_test_support)
target_compile_options(stepbench_test_support PRIVATE -O0)
target_link_libraries(stepbench_test_support PUBLIC stepbench_harness GTest::gtest)

# One test program for the current folder: tests/harness/job gives test_harness_job. The arguments
# are the libraries that it needs. CTest runs each test in a process of its own, as SystemC demands.
function(stepbench_test)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  string(MAKE_C_IDENTIFIER ${folder} name)
  add_executable(test_${name})
  stepbench_sources(test_${name} .)
  stepbench_options(test_${name})
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE ${ARGN} stepbench_test_support GTest::gmock
                                             GTest::gtest_main rapidcheck)
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       TEST_PREFIX ${name}. PROPERTIES LABELS ${name})
endfunction()

file(GLOB_RECURSE lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(FILTER lists INCLUDE REGEX /)
list(TRANSFORM lists REPLACE "/CMakeLists.txt$" "")
foreach(folder IN LISTS lists)
  add_subdirectory(${folder})
endforeach()
