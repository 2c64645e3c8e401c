# A program of its own, so that the memory that it reports is the window's.
if(NOT STEPBENCH_GUI)
  return()
endif()
find_package(benchmark REQUIRED)

add_executable(gui_benchmarks window.cpp)
stepbench_options(gui_benchmarks)
target_compile_options(gui_benchmarks PRIVATE -O0)
target_link_libraries(gui_benchmarks PRIVATE stepbench_gui stepbench_test_support
                                             benchmark::benchmark)
add_dependencies(gui_benchmarks stepbench)
