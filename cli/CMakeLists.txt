# The stepbench program: a library of the subfolders, so that tests can reach it, and main.cpp.
find_package(CLI11 REQUIRED)

stepbench_library(stepbench_cli)
target_link_libraries(
  stepbench_cli
  PUBLIC stepbench_sim stepbench_hil
  PRIVATE CLI11::CLI11)
target_compile_definitions(stepbench_cli PRIVATE STEPBENCH_VERSION="${PROJECT_VERSION}")
# Nothing here is on the path of a pulse, and the optimiser would double the time to compile it.
target_compile_options(stepbench_cli PRIVATE -O0)

add_executable(stepbench main.cpp)
stepbench_options(stepbench)
target_link_libraries(stepbench PRIVATE stepbench_cli)
