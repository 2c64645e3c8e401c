# The stepbench-gui program.
