# The stepbench-gui program: a library of the subfolders, so that tests can reach it, and main.cpp.
find_package(Qt6 REQUIRED COMPONENTS Widgets PrintSupport SerialPort)
find_library(QCUSTOMPLOT_LIBRARY QCustomPlotQt6 REQUIRED)

stepbench_library(stepbench_gui)
target_link_libraries(
  stepbench_gui
  PUBLIC stepbench_harness Qt6::Widgets
  PRIVATE Qt6::PrintSupport Qt6::SerialPort ${QCUSTOMPLOT_LIBRARY})
# A redraw is spent in Qt and in the trace's reader, so more would only slow the build.
target_compile_options(stepbench_gui PRIVATE -Og)

add_executable(stepbench-gui main.cpp)
stepbench_options(stepbench-gui)
target_compile_options(stepbench-gui PRIVATE -O0)
target_compile_definitions(stepbench-gui PRIVATE STEPBENCH_VERSION="${PROJECT_VERSION}")
target_link_libraries(stepbench-gui PRIVATE stepbench_gui)
