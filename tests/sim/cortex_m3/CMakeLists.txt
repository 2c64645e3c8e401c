find_package(PkgConfig REQUIRED)
pkg_check_modules(unicorn REQUIRED IMPORTED_TARGET unicorn)
stepbench_test(stepbench_sim PkgConfig::unicorn)
