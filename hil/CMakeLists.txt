find_package(Qt6 REQUIRED COMPONENTS Core Network SerialPort)
find_package(PkgConfig REQUIRED)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)

stepbench_library(stepbench_hil)
target_link_libraries(
  stepbench_hil
  PUBLIC stepbench_harness
  PRIVATE Qt6::Core Qt6::Network Qt6::SerialPort PkgConfig::zip)
