# The stepbench program.
