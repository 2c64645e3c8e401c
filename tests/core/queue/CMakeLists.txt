# With a seam of its own, so without the model.
stepbench_test(stepbench_core)
