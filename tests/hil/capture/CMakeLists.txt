find_package(PkgConfig REQUIRED)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET libzip)

stepbench_test(stepbench_hil PkgConfig::zip)
add_dependencies(test_hil_capture stepbench)
