# The whole firmware on the modelled board.
stepbench_test(stepbench_sim)
stepbench_sources(test_core gcode machine modules motion)

add_test(NAME core.TheFirmwareLinksWithAndWithoutModulesAndFitsItsRamBudget
         COMMAND ${CMAKE_COMMAND} ${STEPBENCH_SIZE_COMMAND})
add_dependencies(test_core firmware firmware_no_modules)
