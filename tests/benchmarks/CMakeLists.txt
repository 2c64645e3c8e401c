# Speed and memory. CTest leaves these out, because their figures depend on the machine.
find_package(benchmark REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(unicorn REQUIRED IMPORTED_TARGET unicorn)

add_executable(benchmarks)
stepbench_sources(benchmarks .)
stepbench_options(benchmarks)
target_link_libraries(benchmarks PRIVATE stepbench_cli stepbench_test_support
                                         benchmark::benchmark_main PkgConfig::unicorn)
add_dependencies(benchmarks stepbench)
