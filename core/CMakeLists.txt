# What a host may know of the core: the wire protocol, the probes and the settings block.
add_library(stepbench_wire INTERFACE)
target_include_directories(stepbench_wire INTERFACE ${PROJECT_SOURCE_DIR})

stepbench_library(stepbench_core)
