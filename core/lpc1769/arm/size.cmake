# Prints the flash and RAM of the firmware as configured (FULL) and with no modules (BARE), and
# fails if its static RAM, with a queue of the default size, is over the budget.
set(queue_bytes 4096)
set(budget_bytes 16384)

function(report title elf)
  execute_process(COMMAND ${SIZE} ${elf} OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCH "\n *([0-9]+)[ \t]+([0-9]+)[ \t]+([0-9]+)" row "${table}")
  math(EXPR flash "${CMAKE_MATCH_1} + ${CMAKE_MATCH_2}")
  math(EXPR ram "${CMAKE_MATCH_2} + ${CMAKE_MATCH_3} + ${queue_bytes}")
  message("${title}: ${flash} bytes of flash, ${ram} bytes of static RAM with a 4 KiB queue")
  if(ram GREATER budget_bytes)
    message(FATAL_ERROR "That is over the budget of ${budget_bytes} bytes of static RAM")
  endif()
endfunction()

report("With its modules" ${FULL})
report("With no modules " ${BARE})
