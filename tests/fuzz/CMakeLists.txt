# The targets are a library: the tests replay the corpus through it, and libFuzzer searches it.
add_library(stepbench_fuzz_targets STATIC)
stepbench_sources(stepbench_fuzz_targets targets)
stepbench_options(stepbench_fuzz_targets)
target_compile_options(stepbench_fuzz_targets PRIVATE -O0)
target_link_libraries(stepbench_fuzz_targets PUBLIC stepbench_sim stepbench_hil stepbench_test_support)

stepbench_test(stepbench_fuzz_targets)

if(STEPBENCH_FUZZ)
  add_executable(stepbench-fuzz libfuzzer/entry.cpp)
  target_link_libraries(stepbench-fuzz PRIVATE stepbench_fuzz_targets -fsanitize=fuzzer)
endif()
