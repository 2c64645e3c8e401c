# What `cmake --install` and CPack ship. The programs look for their data at ../share/stepbench, so
# these folders are fixed, and the whole tree can be moved.
install(TARGETS stepbench DESTINATION bin)
install(DIRECTORY scenarios DESTINATION share/stepbench)
install(FILES ${STEPBENCH_DATA_DIR}/firmware/stepbench.elf ${STEPBENCH_DATA_DIR}/firmware/stepbench.bin
        DESTINATION share/stepbench/firmware)
install(FILES README.md DESTINATION share/doc/stepbench)
install(DIRECTORY docs DESTINATION share/doc/stepbench)
install(FILES cli/completion/stepbench.bash DESTINATION share/bash-completion/completions RENAME stepbench)
if(STEPBENCH_GUI)
  install(TARGETS stepbench-gui DESTINATION bin)
  install(FILES gui/desktop/stepbench-gui.desktop DESTINATION share/applications)
  install(FILES gui/desktop/stepbench.svg DESTINATION share/icons/hicolor/scalable/apps)
endif()

# The core ships as source: each firmware compiles it with its own toolchain and modules.
include(CMakePackageConfigHelpers)
write_basic_package_version_file(stepbench-config-version.cmake COMPATIBILITY SameMinorVersion
                                 ARCH_INDEPENDENT)
install(DIRECTORY core DESTINATION share/stepbench/source PATTERN CMakeLists.txt EXCLUDE
        PATTERN firmware.cmake EXCLUDE PATTERN size.cmake EXCLUDE)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/stepbench-config.cmake
              ${PROJECT_BINARY_DIR}/stepbench-config-version.cmake DESTINATION share/cmake/stepbench)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The stepbench developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs G-code through firmware on a model of the LPC1769, or on a real board,\nand checks that the pins do what the G-code says, in time.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, sigrok-cli")
if(STEPBENCH_GUI)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "qt6-qpa-plugins, fonts-dejavu-core")
endif()
include(CPack)
